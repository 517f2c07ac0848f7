#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "nestling/devices/device.hpp"
#include "nestling/network/backlog.hpp"
#include "nestling/network/delay_order.hpp"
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
  void prepare(std::span<Projection* const> compacted, Step now);

  Backlog& backlog(std::size_t pool) { return backlogs_[pool]; }
  /// Adds all that waits in the backlogs to the pools' sums.
  void settle();
  bool is_settled() const { return std::ranges::all_of(backlogs_, &Backlog::is_empty); }
  /// Sorts the rows of a source that fires by delay, if that pays. Its first spike would do so otherwise.
  void sort_rows(NodeId source);
  /// Undoes the sorting by delay. Call it before reading or changing the rows of a source that fires.
  void restore_rows(NodeId source);
  void restore_all_rows();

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

  Sink sink_for(const Projection& projection, Step step);
  /// Whether a spike does nothing but add the stored weights to the targets' sums.
  bool is_plain(const Projection& projection) const;
  void consider_sorting();
  /// Returns false, and sends nothing, if no row of the source is sorted by delay.
  bool defer_sorted(std::span<const RowRef> rows, Spike spike);
  /// Adds a row that is not sorted to a backlog, lest that be settled early. Returns false if there is no need or way.
  bool defer_singly(const RowRef& ref, Spike spike);
  void transmit(const RowRef& ref, Spike spike);
  void send_one(const Sink& sink, const Projection& projection, std::size_t synapse, Spike spike, double weight,
                std::uint32_t multiplicity);
  void report(const Projection& projection, std::size_t synapse, Spike spike, double weight,
              std::uint32_t multiplicity);
  void send_tallied(Tally& tally, std::span<const Spike> spikes);

  Shard& shard_;
  std::vector<std::unique_ptr<Plasticity>> plasticity_;  ///< By model.
  std::vector<Backlog> backlogs_;                        ///< By pool.
  DelayOrder delay_order_;
  bool sorts_rows_ = false;
  std::size_t known_synapses_ = 0, considered_synapses_ = 0;
  std::vector<Tally> tallies_;
  std::size_t known_projections_ = 0;
  std::vector<Row> rows_;
};

}  // namespace nestling
