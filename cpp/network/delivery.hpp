#pragma once

#include <memory>
#include <span>
#include <vector>

#include "nestling/devices/device.hpp"
#include "nestling/network/synapse_store.hpp"
#include "nestling/network/tally.hpp"
#include "nestling/synapses/definition.hpp"

namespace nestling {

class Shard;
class Pool;

/// Carries spikes and currents through the synapses of one shard to its targets.
///
/// A target sums the spikes of neurons in order of step; within a step, first by source, synapse model, receptor
/// and creation, and then tally by tally. None of that depends on the number of shards.
class Delivery {
 public:
  explicit Delivery(Shard& shard) : shard_(shard) {}

  /// Takes note of new projections, and of those that lost synapses.
  void prepare(std::span<Projection* const> compacted);

  // `spikes` are in order.
  void to_neurons(std::span<const Spike> spikes);
  void to_devices(std::span<const Spike> spikes);

  void send_spikes(const RowRef& ref, Spike spike, const Efficacy& efficacy, std::uint32_t multiplicity);
  /// Each synapse of the row carries its own number of spikes.
  void send_counts(const RowRef& ref, Spike spike, const std::uint32_t* counts, bool is_contiguous);
  /// Each synapse carries `mean + spread * z[i]`, or just `mean` if `z` is null.
  void send_current(const RowRef& ref, Spike spike, double mean, double spread, const double* z);

  /// What devices have yet to be told.
  std::vector<Transit> transits;

 private:
  /// Where the spikes of a projection are summed.
  struct Sink {
    double* const* slots = nullptr;  ///< By delay. Null if there are no sums to add to.
    std::size_t offset = 0;
    std::size_t negative_offset = 0;  ///< Added for negative weights.
    bool counts = false;              ///< Weights are taken as 1.
    bool needs_events = false;        ///< A device or a neuron must hear of each synapse.
    double* sums(std::uint32_t delay, double weight) const {
      return slots[delay] + offset + (weight < 0 ? negative_offset : 0);
    }
  };

  Sink sink_for(const Projection& projection, Step step) const;
  void transmit(const RowRef& ref, Spike spike);
  void send_one(const Sink& sink, const Projection& projection, std::size_t synapse, Spike spike, double weight,
                std::uint32_t multiplicity);
  void report(const Projection& projection, std::size_t synapse, Spike spike, double weight,
              std::uint32_t multiplicity);
  void send_tallied(Tally& tally, std::span<const Spike> spikes);

  Shard& shard_;
  std::vector<std::unique_ptr<Plasticity>> plasticity_;  ///< By model.
  std::vector<Tally> tallies_;
  std::size_t known_projections_ = 0;
  std::vector<Row> rows_;
};

}  // namespace nestling
