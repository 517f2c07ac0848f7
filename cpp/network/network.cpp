#include "nestling/network/network.hpp"

#include "nestling/network/team.hpp"

namespace nestling {

Network::Network(int rank, int ranks) {
  environment.rank = rank;
  environment.ranks = ranks;
  set_threads(1);
}

void Network::set_threads(int threads) {
  environment.threads = threads;
  shards.clear();
  shard_by_vp_.assign(environment.virtual_processes(), nullptr);
  for (int thread = 0; thread < threads; ++thread) {
    shards.push_back(std::make_unique<Shard>(*this, thread));
    shard_by_vp_[thread * environment.ranks + environment.rank] = shards.back().get();
  }
}

void Network::require_nodes(NodeSpan ids) const {
  for (const NodeId id : ids) {
    if (id == 0 || id > size()) throw UnknownNode("there is no node ", id, "; the network has ", size());
  }
}

Pool* Network::pool_of(NodeId id) const {
  const Shard* shard = node(id).is_device ? nullptr : shard_of(id);
  return shard ? shard->pools[node(id).model].get() : nullptr;
}

void Network::commit_staged() {
  constexpr std::size_t worth_threads = 100'000;
  for (auto entry = staged.begin(); entry != staged.end(); entry = staged.erase(entry)) {
    const std::uint32_t model = entry->first;
    const SynapseList& list = entry->second;
    std::vector<std::vector<std::unique_ptr<Projection>>> built(shards.size());
    Team::run(shards.size(), list.size() > worth_threads,
              [&](std::size_t shard) { built[shard] = list.projections_for(*shards[shard], model); });
    for (std::size_t shard = 0; shard < shards.size(); ++shard) {
      for (auto& projection : built[shard]) shards[shard]->add(std::move(projection));
    }
  }
}

void Network::note_rewired(NodeId source) {
  const Signal signal = node(source).signal;
  stale.probes |= signal == Signal::probe;
  // A multimeter notes the first step in which it has targets.
  if (signal == Signal::probe && (stale.devices.empty() || stale.devices.back() != source)) {
    stale.devices.push_back(source);
  }
  stale.stimuli |= signal == Signal::private_spikes || signal == Signal::current;
}

}  // namespace nestling
