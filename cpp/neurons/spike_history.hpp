#pragma once

#include <vector>

#include "nestling/core/time_grid.hpp"

namespace nestling {

/// One spike of a neuron, with its postsynaptic traces just after it.
struct PastSpike {
  Step stamp;
  double trace;
  double triplet_trace;
};

/// What spike-timing-dependent synapses read of their target.
struct SpikeHistory {
  /// Stands before the first spike, so that a backward search needs no test for the end.
  static constexpr PastSpike origin{-never, 0.0, 0.0};

  double tau_minus;
  double tau_minus_triplet;
  /// `origin`, and then the spikes, oldest first. Empty unless `is_kept`.
  std::vector<PastSpike> spikes;

  bool is_kept() const { return !spikes.empty(); }
  void keep();
  void add(Step stamp, TimeGrid grid);
  /// Drops the spikes before `stamp` but for the last, which carries the traces.
  void forget_before(Step stamp);
};

}  // namespace nestling
