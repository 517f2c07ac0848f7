// Making, finding and removing connections.
#include <algorithm>
#include <array>
#include <tuple>

#include "nestling/kernel/synapse_ref.hpp"
#include "nestling/network/wiring.hpp"

namespace nestling {
namespace {

/// A set of ids, or all of them.
class Selection {
 public:
  explicit Selection(const std::optional<NodeIds>& ids) : is_all_(!ids) {
    if (is_all_ || ids->empty()) return;
    ids_ = *ids;
    std::sort(ids_.begin(), ids_.end());
    ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
    members_.resize(ids_.back() - ids_.front() + std::size_t{1});
    for (const NodeId id : ids_) members_[id - ids_.front()] = true;
  }
  bool contains(NodeId id) const {
    return is_all_ || (!ids_.empty() && id >= ids_.front() && id <= ids_.back() && members_[id - ids_.front()]);
  }
  template <class Visit>
  void for_each_row(const Projection& projection, const Visit& visit) const {
    if (!is_all_ && ids_.size() < projection.sources.size()) {
      for (const NodeId id : ids_) {
        if (const auto row = projection.row_of(id)) visit(*row);
      }
      return;
    }
    for (std::size_t i = 0; i < projection.sources.size(); ++i) {
      if (contains(projection.sources[i])) visit(projection.row(i));
    }
  }

 private:
  bool is_all_;
  NodeIds ids_;
  std::vector<bool> members_;
};

/// A row that a filter selects, with what orders it among the others.
struct FoundRow {
  std::uint32_t model;
  int kind;  ///< Between neurons, from a neuron to a device, or from a device.
  NodeId source;
  std::uint32_t shard;
  std::uint32_t projection;
  Row row;
  auto group() const { return std::tie(model, kind, source); }
};

std::vector<FoundRow> find_rows(const Network& network, const ConnectionFilter& filter) {
  const Selection sources(filter.sources);
  const std::uint32_t model = filter.synapse_model ? network.models.synapse_model(*filter.synapse_model) : 0;
  std::vector<FoundRow> rows;
  for (std::uint32_t shard = 0; shard < network.shards.size(); ++shard) {
    const auto& projections = network.shards[shard]->synapses.projections;
    for (std::uint32_t index = 0; index < projections.size(); ++index) {
      const Projection& projection = *projections[index];
      if (filter.synapse_model && projection.model != model) continue;
      sources.for_each_row(projection, [&](Row row) {
        const NodeId source = projection.sources[row.index];
        const int kind = network.node(source).signal != Signal::spikes ? 2
                         : projection.pool == Projection::devices      ? 1
                                                                       : 0;
        rows.push_back({projection.model, kind, source, shard, index, row});
      });
    }
  }
  const auto by_group = [](const FoundRow& a, const FoundRow& b) { return a.group() < b.group(); };
  if (!std::is_sorted(rows.begin(), rows.end(), by_group)) std::stable_sort(rows.begin(), rows.end(), by_group);
  return rows;
}

}  // namespace

void Kernel::connect(NodeSpan sources, NodeSpan targets, const Dictionary& rule, const Dictionary& synapse) {
  connect_collocated(sources, targets, rule, {&synapse, 1});
}

void Kernel::connect_collocated(NodeSpan sources, NodeSpan targets, const Dictionary& rule,
                                std::span<const Dictionary> synapses) {
  const Stopwatch stopwatch(state_->seconds_connecting);
  in_context([] { return "Connect"; },
             [&] {
               if (sources.empty() || targets.empty()) {
                 throw IllegalConnection(sources.empty() ? "the sources" : "the targets", " must not be empty");
               }
               Wiring wiring(state_->network, sources, targets, rule, synapses);
               wiring.build([this] { state_->poll(); });
               if (!state_->pending.empty() && wiring.joins_neurons()) state_->deliver_pending();
               wiring.install();
               state_->note_call(sources, targets, rule, synapses);
             });
}

std::vector<ConnectionId> Kernel::get_connections(const ConnectionFilter& filter) {
  Network& network = state_->network;
  if (filter.sources) network.require_nodes(*filter.sources);
  if (filter.targets) network.require_nodes(*filter.targets);
  network.commit_staged();
  const std::vector<FoundRow> rows = find_rows(network, filter);
  const Selection targets(filter.targets);
  std::vector<ConnectionId> connections;
  if (!filter.targets && !filter.synapse_label) {
    std::size_t count = 0;
    for (const FoundRow& found : rows) count += found.row.size();
    limits::require_memory(static_cast<double>(count) * sizeof(ConnectionId), "a list of these connections");
    connections.reserve(count);
  }

  struct Found {
    double order;
    NodeId target;
    std::uint32_t receptor;
    ConnectionId id;
    bool operator<(const Found& other) const {
      return std::tie(order, target, receptor) < std::tie(other.order, other.target, other.receptor);
    }
  };
  std::vector<Found> group;
  for (auto found = rows.begin(); found != rows.end(); ++found) {
    Shard& shard = *network.shards[found->shard];
    shard.delivery.restore_rows(found->source);
    const Projection& projection = *shard.synapses.projections[found->projection];
    const SynapseModel& model = network.models.synapses[found->model];
    const Field* label = filter.synapse_label ? model.fields().find("synapse_label") : nullptr;
    for (std::uint32_t synapse = found->row.begin; synapse < found->row.end; ++synapse) {
      const NodeId target = shard.target_of(projection, synapse);
      if (projection.is_removed(synapse) || !targets.contains(target)) continue;
      if (filter.synapse_label &&
          static_cast<double>(*filter.synapse_label) !=
              (label ? projection.columns[model.column_of(*label)].at(found->row.index, synapse) : -1)) {
        continue;
      }
      group.push_back({projection.order.at(found->row.index, synapse),
                       target,
                       projection.receptor,
                       {found->source, found->shard, found->projection, projection.serial_of(synapse)}});
    }
    if (found + 1 != rows.end() && (found + 1)->group() == found->group()) continue;
    if (!std::is_sorted(group.begin(), group.end())) std::stable_sort(group.begin(), group.end());
    for (const Found& connection : group) connections.push_back(connection.id);
    group.clear();
  }
  return connections;
}

void Kernel::disconnect(std::span<const ConnectionId> connections) {
  Network& network = state_->network;
  in_context([] { return "Disconnect"; },
             [&] {
               for (const ConnectionId& id : connections) static_cast<void>(SynapseRef(network, id));
             });
  state_->deliver_pending();
  for (const ConnectionId& id : connections) {
    if (!network.shards[id.shard]->synapses.projections[id.projection]->find(id.serial)) continue;  // Listed twice.
    const SynapseRef synapse(network, id);
    network.probed.erase(Network::pair_key(id.source, synapse.target()));
    network.note_rewired(id.source);
    network.stale.stimuli = true;  // Closing the gap moves the rows of generators in the same projection.
    --network.models.synapses[synapse.projection.model].connections;
    synapse.shard.synapses.remove(synapse.projection, synapse.index);
  }
}

void Kernel::disconnect(NodeSpan sources, NodeSpan targets, const Dictionary& rule, const Dictionary& synapse) {
  const Network& network = state_->network;
  std::vector<ConnectionId> chosen;
  in_context([] { return "Disconnect"; },
             [&] {
               const Dictionary specification = rule.empty() ? Dictionary{{"rule", "one_to_one"}} : rule;
               const auto pairs = Rule::make(specification, sources, targets, {}, 0);
               if (pairs->name != "one_to_one" && pairs->name != "all_to_all") {
                 throw NotImplemented("like NEST, nestling disconnects by one_to_one and all_to_all only, not by ",
                                      pairs->name);
               }
               synapse.require_known("the specification", std::array<std::string_view, 1>{"synapse_model"});
               const std::string model =
                   synapse.empty() ? "static_synapse" : synapse.at("synapse_model").text("synapse_model");
               std::multimap<std::uint64_t, ConnectionId> candidates;
               for (const ConnectionId& id : get_connections({.sources = NodeIds(sources.begin(), sources.end()),
                                             .targets = NodeIds(targets.begin(), targets.end()),
                                             .synapse_model = model})) {
                 candidates.emplace(Network::pair_key(id.source, SynapseRef(network, id).target()), id);
               }
               std::vector<std::uint32_t> partners;
               for (std::size_t unit = 0; unit < targets.size(); ++unit) {
                 pairs->draw(unit, partners);
                 for (const std::uint32_t partner : partners) {
                   if (!network.shard_holding(sources[partner], targets[unit])) continue;
                   const std::uint64_t key = Network::pair_key(sources[partner], targets[unit]);
                   const auto candidate = candidates.lower_bound(key);
                   if (candidate == candidates.end() || candidate->first != key) {
                     throw InexistentConnection("there is no ", model, " from node ", sources[partner], " to node ",
                                                targets[unit]);
                   }
                   chosen.push_back(candidate->second);
                   candidates.erase(candidate);
                 }
               }
             });
  disconnect(chosen);
}

}  // namespace nestling
