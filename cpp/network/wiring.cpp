#include "nestling/network/wiring.hpp"

#include <algorithm>
#include <utility>

#include "nestling/network/team.hpp"

namespace nestling {
namespace {

// Whether a call is tallied changes the last bits of sums. So these limits are tested only against numbers that
// every rank agrees on, and changing them changes results.
constexpr double fewest_for_bulk = 1 << 17;
constexpr double shortest_rows_for_bulk = 8;
constexpr double shortest_rows_for_tally = 64;

constexpr std::size_t most_staged = 1 << 23;

}  // namespace

Wiring::Wiring(Network& network, NodeSpan sources, NodeSpan targets, const Dictionary& rule,
               std::span<const Dictionary> synapses)
    : network_(network), sources_(sources), targets_(targets), delays_(network.delays), order_(network.counters.order) {
  network.require_nodes(sources);
  network.require_nodes(targets);
  rule_ = Rule::make(rule, sources, targets, network.environment.seed, network.counters.connect_calls);
  plans_.reserve(synapses.size());
  for (const Dictionary& synapse : synapses) plans_.emplace_back(network, synapse, *rule_, plans_.size());
}

Wiring::~Wiring() {
  for (auto staged = staged_.rbegin(); staged != staged_.rend(); ++staged) {
    network_.staged[staged->plan->model_index].truncate(staged->begin);
  }
  for (const std::uint64_t pair : new_probes_) network_.probed.erase(pair);
}

bool Wiring::suits_bulk() const {
  if (rule_->expected < std::max(fewest_for_bulk, shortest_rows_for_bulk * static_cast<double>(sources_.size())))
    return false;
  const auto is_probe = [&](NodeId id) { return network_.node(id).signal == Signal::probe; };
  const auto is_device = [&](NodeId id) { return network_.node(id).is_device; };
  const auto receptor_varies = [](const SynapsePlan& plan) { return plan.sources[plan.receptor()].varies(); };
  return !rule_->is_mirrored && std::none_of(plans_.begin(), plans_.end(), receptor_varies) &&
         std::adjacent_find(sources_.begin(), sources_.end(), std::greater_equal<>()) == sources_.end() &&
         std::none_of(sources_.begin(), sources_.end(), is_probe) &&
         std::none_of(targets_.begin(), targets_.end(), is_device);
}

bool Wiring::suits_tally(const SynapsePlan& plan) const {
  const NodeIds kinds = representative_sources();
  return !plan.model->definition->make_plasticity && !plan.sources.front().varies() &&
         !plan.sources[plan.delay()].varies() &&
         rule_->expected >= shortest_rows_for_tally * static_cast<double>(sources_.size()) && kinds.size() == 1 &&
         network_.node(kinds.front()).signal == Signal::spikes;
}

NodeIds Wiring::representative_sources() const {
  NodeIds representatives;
  unsigned seen = 0;
  for (const NodeId id : sources_) {
    const unsigned bit = 1U << static_cast<unsigned>(network_.node(id).signal);
    if ((seen & bit) == 0) representatives.push_back(id);
    seen |= bit;
  }
  return representatives;
}

void Wiring::require_memory(bool in_bulk) const {
  double bytes = 0;
  for (const SynapsePlan& plan : plans_) {
    const auto varied = static_cast<double>(
        std::count_if(plan.sources.begin(), plan.sources.end(), [](const auto& source) { return source.varies(); }));
    const double shorter_delays = plan.sources[plan.delay()].varies() ? 6 : 0;
    bytes += in_bulk ? 2 + 8 * varied - shorter_delays : 48 + 24 * varied;
  }
  const double synapses = rule_->expected * (rule_->is_mirrored ? 2 : 1) / network_.environment.ranks;
  if (!in_bulk && synapses > static_cast<double>(limits::synapses_per_projection)) {
    throw KernelException("a call of this kind may make ", limits::synapses_per_projection, " synapses, not ",
                          synapses);
  }
  limits::require_memory(synapses * bytes, "these synapses");
}

void Wiring::build(const std::function<void()>& poll) {
  in_bulk_ = suits_bulk();
  require_memory(in_bulk_);
  // Projections must stand in order of creation.
  const auto is_full = [](const auto& entry) { return entry.second.size() > most_staged; };
  if (in_bulk_ || std::any_of(network_.staged.begin(), network_.staged.end(), is_full)) network_.commit_staged();
  for (const SynapsePlan& plan : plans_) in_bulk_ ? build_in_bulk(plan, poll) : stage(plan, poll);
}

void Wiring::build_in_bulk(const SynapsePlan& plan, const std::function<void()>& poll) {
  const auto receptor = static_cast<std::int64_t>(UnitValues(plan, *rule_, network_).at(plan.receptor(), 0));
  for (const NodeId source : representative_sources()) {
    for (const NodeId target : targets_) plan.check_pair(network_, source, target, receptor);
  }
  const std::size_t shards = network_.shards.size();
  const bool is_tallied = suits_tally(plan);
  std::vector<std::unique_ptr<BulkBuilder>> builders(shards);
  std::vector<char> is_busy(shards, 1);
  while (std::find(is_busy.begin(), is_busy.end(), 1) != is_busy.end()) {
    Team::run(shards, true, [&](std::size_t shard) {
      if (!builders[shard]) {
        builders[shard] = std::make_unique<BulkBuilder>(*network_.shards[shard], *rule_, plan,
                                                        static_cast<double>(order_), is_tallied);
      }
      if (is_busy[shard]) is_busy[shard] = builders[shard]->work() ? 1 : 0;
    });
    poll();
  }
  for (std::size_t shard = 0; shard < shards; ++shard) {
    delays_.include(builders[shard]->delays());
    for (auto& projection : builders[shard]->take_projections()) {
      built_.emplace_back(network_.shards[shard].get(), std::move(projection));
    }
  }
  ++order_;
}

void Wiring::stage_pair(const SynapsePlan& plan, SynapseList& list, NodeId source, NodeId target, UnitValues& values,
                        std::size_t nth, double order) {
  const auto receptor = static_cast<std::uint32_t>(values.at(plan.receptor(), nth));
  plan.check_pair(network_, source, target, receptor);
  if (!network_.shard_holding(source, target)) return;
  if (network_.node(source).signal == Signal::probe) {
    if (!network_.probed.insert(Network::pair_key(source, target)).second) {
      throw IllegalConnection(network_.model_name(source), " ", source, " is already connected to node ", target);
    }
    new_probes_.push_back(Network::pair_key(source, target));
  }
  list.push(source, target, static_cast<std::uint32_t>(values.at(plan.delay(), nth)), receptor, order,
            values.fields(nth));
}

void Wiring::stage(const SynapsePlan& plan, const std::function<void()>& poll) {
  constexpr std::size_t work_between_polls = 1 << 16;
  const Rule& rule = *rule_;
  UnitValues values(plan, rule, network_);
  SynapseList& list = network_.staged[plan.model_index];
  staged_.push_back({&plan, list.size(), list.size()});
  // Pairs given as arrays of ids are listed in the order of the arrays.
  const bool ranks_each_pair =
      rule.name == "one_to_one" &&
      std::adjacent_find(sources_.begin(), sources_.end(), std::greater_equal<>()) != sources_.end();
  std::vector<std::uint32_t> partners;
  std::size_t work = 0;
  for (std::size_t unit = 0; unit < rule.units.size(); ++unit) {
    const NodeId own = rule.units[unit];
    if (!rule.units_are_sources && !rule.is_mirrored && !network_.node(own).is_device && !network_.shard_of(own))
      continue;
    rule.draw(unit, partners);
    values.draw(unit, partners);
    const auto order = static_cast<double>(order_ + (ranks_each_pair ? unit : 0));
    for (std::size_t nth = 0; nth < partners.size(); ++nth) {
      const NodeId other = rule.others[partners[nth]];
      const auto [source, target] = rule.units_are_sources ? std::pair(own, other) : std::pair(other, own);
      stage_pair(plan, list, source, target, values, nth, order);
      if (rule.is_mirrored) stage_pair(plan, list, target, source, values, nth, order);
    }
    work += 1 + partners.size() + rule.others.size() / 256;
    if (work > work_between_polls) {
      work = 0;
      poll();
    }
  }
  staged_.back().end = list.size();
  delays_.include(values.delays);
  order_ += ranks_each_pair ? rule.units.size() : 1;
}

bool Wiring::joins_neurons() const {
  const auto fires = [&](NodeId id) { return network_.node(id).signal == Signal::spikes; };
  const auto is_neuron = [&](NodeId id) { return !network_.node(id).is_device; };
  return std::any_of(sources_.begin(), sources_.end(), fires) &&
         std::any_of(targets_.begin(), targets_.end(), is_neuron);
}

void Wiring::install() {
  for (const auto& [plan, begin, end] : std::exchange(staged_, {})) {
    const SynapseList& list = network_.staged[plan->model_index];
    for (std::size_t i = begin; i < end; ++i) {
      plan->note_pair(network_, list.sources[i], list.targets[i], static_cast<std::int64_t>(list.receptors[i]));
    }
    network_.models.synapses[plan->model_index].connections += static_cast<std::int64_t>(end - begin);
  }
  new_probes_.clear();
  for (auto& [shard, projection] : built_) {
    network_.models.synapses[projection->model].connections += static_cast<std::int64_t>(projection->size());
    shard->add(std::move(projection));
  }
  for (const NodeId source : in_bulk_ ? representative_sources() : NodeIds()) {
    for (const SynapsePlan& plan : plans_) {
      const auto receptor = static_cast<std::int64_t>(plan.sources[plan.receptor()].constant);
      for (const NodeId target : targets_) plan.note_pair(network_, source, target, receptor);
    }
  }
  for (const NodeId source : sources_) {
    if (Device* device = network_.device(source)) {
      device->connected();
      network_.note_rewired(source);
    }
  }
  network_.delays = delays_;
  network_.counters.order = order_;
  ++network_.counters.connect_calls;
}

}  // namespace nestling
