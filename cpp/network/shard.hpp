#pragma once

#include <memory>
#include <vector>

#include "nestling/network/delivery.hpp"
#include "nestling/network/stimuli.hpp"
#include "nestling/network/synapse_store.hpp"
#include "nestling/neurons/pool.hpp"

namespace nestling {

struct Network;
class Probes;

/// One of NEST's virtual processes: every n-th neuron, and the synapses onto those. Shards write nothing that
/// another reads while they run, so they need no locks. Threads and ranks differ only in how spikes travel.
class alignas(64) Shard {
 public:
  Shard(const Network& network, std::size_t thread) : network_(network), thread_(thread) {}
  Shard(const Shard&) = delete;
  Shard& operator=(const Shard&) = delete;

  const Network& network() const { return network_; }
  std::size_t thread() const { return thread_; }
  bool owns(NodeId node) const;
  NodeId target_of(const Projection& projection, std::size_t synapse) const;
  /// The pool of a model of neurons, made on first use.
  Pool& pool_for(std::uint32_t model);
  void add(std::unique_ptr<Projection> projection);

  void prepare(const RunSettings& settings);
  void deliver(std::span<const Spike> spikes);
  /// Leaves all delivered spikes in the pools' sums, as they must be between runs.
  void settle();
  /// Takes the steps `from` to `to`, and leaves their spikes, in order, in `spikes`.
  void advance(Step from, Step to, Probes& probes);
  /// Drops the past spikes that no synapse can still read.
  void prune_histories(Step now, Step max_delay, Step min_delay);
  /// Keeps a copy of the state of the neurons and synapses that are about to be simulated for the first time.
  void remember_first_state();
  /// Returns to those copies, and drops all that is on its way.
  void restore_first_state(bool restarts_clock);

  std::vector<std::unique_ptr<Pool>> pools;  ///< By model; null where there is none.
  SynapseStore synapses;
  Delivery delivery{*this};
  Stimuli stimuli{*this};
  std::vector<Spike> spikes;

 private:
  const Network& network_;
  std::size_t thread_;
  std::vector<std::size_t> occupied_;  ///< The models that have neurons here.
  std::size_t remembered_projections_ = 0;
};

}  // namespace nestling
