#pragma once

#include <map>
#include <memory>
#include <unordered_set>
#include <vector>

#include "nestling/network/delays.hpp"
#include "nestling/network/probes.hpp"
#include "nestling/network/registry.hpp"
#include "nestling/network/shard.hpp"
#include "nestling/network/synapse_list.hpp"

namespace nestling {

/// What every rank knows of every node.
struct NodeEntry {
  std::uint32_t model;
  /// Among the devices, or within its shard's pool. Unused for a neuron of another rank.
  std::uint32_t index;
  /// How many calls have drawn random values for it, which keeps them apart.
  std::uint32_t draws;
  Signal signal;
  bool is_device;
};

/// One rank's nodes and synapses.
struct Network {
  Network(int rank, int ranks);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  /// Only while there are no nodes.
  void set_threads(int threads);

  std::size_t size() const { return nodes.size(); }
  const NodeEntry& node(NodeId id) const { return nodes[id - 1]; }
  /// Throws UnknownNode unless all exist.
  void require_nodes(NodeSpan ids) const;
  const std::string& model_name(NodeId id) const { return models.nodes[node(id).model].name; }
  Device* device(NodeId id) const { return node(id).is_device ? devices[node(id).index].get() : nullptr; }
  /// Null for a node of another rank.
  Shard* shard_of(NodeId id) const {
    return shard_by_vp_[shard_by_vp_.size() == 1 ? 0 : id % static_cast<NodeId>(shard_by_vp_.size())];
  }
  /// Null for a device, or a neuron of another rank.
  Pool* pool_of(NodeId id) const;
  /// A synapse lies with its target, except that a device hears a neuron where the neuron lies.
  Shard* shard_holding(NodeId source, NodeId target) const {
    return shard_of(node(target).is_device && node(source).signal == Signal::spikes ? source : target);
  }

  /// Sorts the staged synapses into projections. It changes no result when this happens.
  void commit_staged();
  /// Notes that connections of a node have changed.
  void note_rewired(NodeId source);
  static std::uint64_t pair_key(NodeId source, NodeId target) { return std::uint64_t{source} << 32 | target; }

  Environment environment;
  Registry models{environment.grid};
  std::vector<NodeEntry> nodes;
  std::vector<std::unique_ptr<Device>> devices;
  std::vector<std::unique_ptr<Shard>> shards;
  DelayRange delays;
  std::map<std::uint32_t, SynapseList> staged;  ///< By model.
  Probes probes;
  /// The `pair_key` of each multimeter and node that it samples.
  std::unordered_set<std::uint64_t> probed;

  /// Counts that key random numbers, and the rank in `Projection::order` of the next synapse.
  struct Counters {
    std::uint64_t connect_calls = 0;
    std::uint64_t connection_updates = 0;
    std::uint64_t free_draws = 0;
    std::uint64_t order = 0;
  } counters;

  /// What the next run must prepare.
  struct Stale {
    bool stimuli = false;
    bool probes = false;
    bool settings = true;
    NodeIds devices;
  } stale;

 private:
  std::vector<Shard*> shard_by_vp_;
};

}  // namespace nestling
