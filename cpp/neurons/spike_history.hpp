#pragma once

#include <vector>

#include "nestling/core/types.hpp"

namespace nestling {

/// One spike of a neuron, with its postsynaptic traces just after it.
struct PastSpike {
  Step stamp;
  double trace;
  double triplet_trace;
};

/// What spike-timing-dependent synapses read of their target.
struct SpikeHistory {
  double tau_minus;
  double tau_minus_triplet;
  /// Oldest first. Kept only while `is_kept`; the shard drops those that no synapse can still need.
  std::vector<PastSpike> spikes;
  bool is_kept = false;
};

}  // namespace nestling
