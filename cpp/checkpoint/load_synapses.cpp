// Synapses out of a checkpoint. A table is read twice, to count and then to fill, so nothing is staged.
#include <algorithm>
#include <cmath>
#include <set>

#include "nestling/checkpoint/parts.hpp"
#include "nestling/network/synapse_plan.hpp"

namespace nestling::checkpoint {
namespace {

using Role = Field::Role;
using Spread = Column::Spread;

bool same_bits(double a, double b) { return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b); }

/// The dynamics may leave the range that `set` allows, so state is checked only as far as running needs.
void check_stored(const SynapseModel& model, const Field& field, double value, Step now) {
  constexpr double rounding = 1e-9;
  const auto require = [&](double low, double high) {
    if (!(value >= low && value <= high))
      inconsistent(field.name, " must be from ", low, " to ", high, ", got ", value);
  };
  if (field.name == "t_lastspike" || field.name == "t_created") return require(-1, static_cast<double>(now));
  if (!field.readable) return require(0, static_cast<double>(never));
  if (field.role == Role::state && field.type == Field::Type::real) {
    if (field.range.high < largest) require(field.range.low - rounding, field.range.high + rounding);
    return;
  }
  const bool is_learned = field.name == "weight" && model.definition->reads_history;
  if (!is_learned && field.initial != value) check_synapse_value(field, value);
}

/// One projection in the making.
class Part {
 public:
  Part(Shard& shard, std::unique_ptr<Projection> projection) : shard(shard), projection(std::move(projection)) {}

  void count(NodeId source) {
    if (++size_ > limits::synapses_per_projection) inconsistent("one block of targets has too many synapses");
    if (counts_.empty() || counts_.back().first != source) {
      if (counts_.size() >= merge_at_) merge_counts();
      counts_.emplace_back(source, 0);
    }
    ++counts_.back().second;
  }

  void allocate() {
    merge_counts();
    Projection& p = *projection;
    // Keeping a few empty rows lets a source find its row of a tally without a search.
    const bool keeps_empty_rows = p.tally && counts_.back().first - counts_.front().first < 2 * counts_.size();
    std::uint32_t begin = 0;
    for (const auto& [source, count] : std::exchange(counts_, {})) {
      while (keeps_empty_rows && !p.sources.empty() && p.sources.back() + 1 < source) {
        p.sources.push_back(p.sources.back() + 1);
        p.offsets.push_back(begin);
      }
      p.sources.push_back(source);
      p.offsets.push_back(std::exchange(begin, begin + count));
    }
    next_ = p.offsets;
    p.offsets.push_back(begin);
    p.targets.resize(begin);
  }

  /// Takes the next place in the source's row. The calls below then give that synapse its values.
  void add(NodeId source, std::uint32_t target, std::uint32_t delay) {
    Projection& p = *projection;
    if (p.sources[row_.index] != source || filled_ == 0) row_ = p.row_of(source).value_or(Row{});
    if (next_[row_.index] >= row_.end) inconsistent("the synapses changed while they were being read");
    synapse_ = next_[row_.index]++;
    p.targets[synapse_] = static_cast<std::uint16_t>(target - p.first_target);
    if (++filled_ == 1) p.delay = delay;
    p.set_delay(synapse_, delay);
  }

  /// Stores a column no finer than its values need. Only state, which evolves by source, is ever stored by row.
  void put(Column& column, double value, bool is_state) const {
    if (filled_ == 1) column.shared = value;
    if (column.spread != Spread::per_synapse) {
      if (same_bits(value, column.at(row_.index, synapse_))) return;
      projection->refine(column, is_state && synapse_ == row_.begin ? Spread::per_row : Spread::per_synapse);
    }
    column.values[column.spread == Spread::per_row ? row_.index : synapse_] = value;
  }

  bool is_full() const { return filled_ == size_; }

  Shard& shard;
  std::unique_ptr<Projection> projection;

 private:
  void merge_counts() {
    std::sort(counts_.begin(), counts_.end());
    std::size_t kept = 0;
    for (const auto& entry : counts_) {
      if (kept > 0 && counts_[kept - 1].first == entry.first) {
        counts_[kept - 1].second += entry.second;
      } else {
        counts_[kept++] = entry;
      }
    }
    counts_.resize(kept);
    merge_at_ = std::max(merge_at_, 2 * kept);
  }

  std::vector<std::pair<NodeId, std::uint32_t>> counts_;
  std::size_t merge_at_ = 1 << 14;
  std::int64_t size_ = 0, filled_ = 0;
  std::vector<std::uint32_t> next_;
  Row row_{};
  std::uint32_t synapse_ = 0;
};

/// Turns the table of one model into this rank's projections.
class TableReader {
 public:
  TableReader(Network& network, std::uint32_t model, std::string prefix, const Dictionary& entry, ColumnReader& in)
      : network_(network),
        model_(network.models.synapses[model]),
        plan_(plan_for(network, model_)),
        prefix_(std::move(prefix)),
        rows_(integer_in(entry, "synapses")),
        in_(in),
        targets_(rows_ > 0 ? network.size() + 1 : 0) {
    limits::require_memory(static_cast<double>(rows_) * sizeof(std::uint16_t) / network.environment.ranks,
                           "the synapses of the checkpoint");
    read_groups(integer_in(entry, "groups", 0, static_cast<std::int64_t>(network.counters.order) + rows_));
  }

  std::deque<Part> read() {
    for_each_synapse([&](Part* part, NodeId source, NodeId target) {
      if (!part) return;
      part->count(source);
      if (network_.node(source).signal != Signal::probe) return;
      if (!network_.probed.insert(Network::pair_key(source, target)).second) {
        inconsistent("node ", source, " samples node ", target, " twice");
      }
    });
    for (Part& part : parts_) part.allocate();
    fill();
    if (!std::ranges::all_of(parts_, &Part::is_full)) inconsistent("the synapses changed while they were being read");
    return std::move(parts_);
  }

 private:
  struct Group {
    std::uint32_t receptor;
    bool is_simulated;
    std::optional<Projection::Tally> tally;
  };
  /// What was last found out about a neuron as a target.
  struct Target {
    Part* part = nullptr;
    std::uint32_t group = ~0U;
    Signal signal = Signal::none;
  };
  struct FieldColumn {
    const Field* field;
    std::size_t index;
    bool is_first;
    Cursor cursor;
    std::optional<double> checked;
  };

  static SynapsePlan plan_for(const Network& network, const SynapseModel& model) {
    const NodeId any = 1;
    return {network, {{"synapse_model", model.name}}, *Rule::make({}, {&any, 1}, {&any, 1}, {}, 0), 0};
  }

  void read_groups(std::int64_t count) {
    limits::require_memory(static_cast<double>(count) * 2 * sizeof(Group), "the synapses of the checkpoint");
    Cursor receptors = in_.numbers(prefix_ + "groups/receptor", Type::int64, count);
    Cursor simulated = in_.numbers(prefix_ + "groups/is_simulated", Type::uint8, count);
    Cursor delays = in_.numbers(prefix_ + "groups/tally_delay", Type::int64, count);
    Cursor weights = in_.numbers(prefix_ + "groups/tally_weight", Type::float64, count);
    const bool is_plastic = model_.definition->make_plasticity != nullptr;
    while (std::ssize(groups_) < count) {
      Group& group = groups_.emplace_back();
      group.receptor = static_cast<std::uint32_t>(receptors.integer(0, INT32_MAX));
      group.is_simulated = simulated.integer(0, is_plastic ? 1 : 0) == 1;
      check_receptor(model_, group.receptor);
      const auto delay = static_cast<std::uint32_t>(delays.integer(0, is_plastic ? 0 : network_.delays.longest));
      const double weight = weights.real();
      if (!std::isfinite(weight)) inconsistent(weights.name(), " must be finite");
      if (delay > 0) group.tally = {weight, delay};
    }
  }

  template <class Visit>
  void for_each_synapse(const Visit& visit) {
    constexpr std::int64_t rows_between_polls = 1 << 18;
    Cursor groups = in_.numbers(prefix_ + "group", Type::uint32, rows_);
    Cursor sources = in_.numbers(prefix_ + "source", Type::uint32, rows_);
    Cursor targets = in_.numbers(prefix_ + "target", Type::uint32, rows_);
    const std::int64_t last_group = std::ssize(groups_) - 1, last_node = std::ssize(network_.nodes);
    for (std::int64_t row = 0; row < rows_; ++row) {
      if (row % rows_between_polls == 0) in_.poll();
      const auto group = static_cast<std::uint32_t>(groups.integer(0, last_group));
      const auto source = static_cast<NodeId>(sources.integer(1, last_node));
      const auto target = static_cast<NodeId>(targets.integer(1, last_node));
      const Target& known = targets_[target];
      const bool is_known = known.group == group && known.signal == network_.node(source).signal;
      visit(is_known ? known.part : admit(group, source, target), source, target);
    }
  }

  /// Checks that such a synapse can exist, and finds its part, or null if it lies on another rank.
  Part* admit(std::uint32_t index, NodeId source, NodeId target) {
    const Group& group = groups_[index];
    const NodeEntry& node = network_.node(target);
    const Signal signal = network_.node(source).signal;
    // What a multimeter records is checked when a run begins, since it may change after connecting.
    if (signal != Signal::probe || group.receptor != 0 || model_.definition->make_plasticity) {
      plan_.check_pair(network_, source, target, group.receptor);
    }
    if (group.tally && (signal != Signal::spikes || node.is_device)) inconsistent("a tally must join neurons");
    plan_.note_pair(network_, source, target, group.receptor);
    Shard* shard = network_.shard_holding(source, target);
    Part* part = shard ? &part_for(index, *shard, node) : nullptr;
    if (!node.is_device) targets_[target] = {part, index, signal};
    return part;
  }

  Part& part_for(std::uint32_t index, Shard& shard, const NodeEntry& target) {
    const Group& group = groups_[index];
    const std::uint32_t pool = target.is_device ? Projection::devices : target.model;
    const std::uint32_t first_target = target.index & ~((group.tally ? Tally::block : Projection::block) - 1);
    Part*& part = part_by_key_[{index, static_cast<std::uint32_t>(shard.thread()), pool, first_target}];
    if (part) return *part;
    auto projection = std::make_unique<Projection>();
    projection->model = plan_.model_index;
    projection->receptor = group.receptor;
    projection->pool = pool;
    projection->first_target = first_target;
    projection->tally = group.tally;
    for (const double value : model_.defaults) projection->columns.emplace_back(value);
    if (group.is_simulated) projection->first_columns = projection->columns;
    return *(part = &parts_.emplace_back(shard, std::move(projection)));
  }

  std::vector<FieldColumn> open_fields() {
    std::vector<FieldColumn> columns;
    for (const Field& field : model_.fields()) {
      for (const bool is_first : {false, true}) {
        const std::string name = join(prefix_, is_first ? "first/" : "fields/", field.name);
        if (!in_.has(name) || !is_individual(field) || (is_first && field.role != Role::state)) continue;
        columns.push_back({&field, model_.column_of(field), is_first, in_.numbers(name, Type::float64, rows_)});
      }
    }
    return columns;
  }

  void fill() {
    Cursor delays = in_.numbers(prefix_ + "delay", Type::uint32, rows_);
    Cursor orders = in_.numbers(prefix_ + "order", Type::int64, rows_);
    std::vector<FieldColumn> columns = open_fields();
    const DelayRange range = network_.delays;
    const auto last_order = static_cast<std::int64_t>(network_.counters.order) - 1;
    for_each_synapse([&](Part* part, NodeId source, NodeId target) {
      const auto delay = static_cast<std::uint32_t>(delays.integer(range.shortest, range.longest));
      const auto order = static_cast<double>(orders.integer(0, last_order));
      if (part) {
        part->add(source, network_.node(target).index, delay);
        part->put(part->projection->order, order, false);
      }
      for (auto& [field, index, is_first, cursor, checked] : columns) {
        const double value = cursor.real();
        if (!part) continue;
        if (checked != value) check_stored(model_, *field, checked.emplace(value), network_.environment.now);
        std::vector<Column>& stored = is_first ? part->projection->first_columns : part->projection->columns;
        if (!stored.empty()) part->put(stored[index], value, field->role == Role::state);
      }
    });
  }

  Network& network_;
  const SynapseModel& model_;
  SynapsePlan plan_;
  std::string prefix_;
  std::int64_t rows_;
  ColumnReader& in_;
  std::vector<Group> groups_;
  std::vector<Target> targets_;
  std::deque<Part> parts_;
  std::map<std::array<std::uint32_t, 4>, Part*> part_by_key_;
};

std::uint32_t add_model(Registry& models, std::size_t originals, const Dictionary& entry) {
  const std::string& name = entry.at("name").text("name");
  const std::string& original = entry.at("original").text("original");
  const auto index = models.find_synapse_model(original);
  if (!index || *index >= originals) {
    throw UnknownModelName("the checkpoint needs the model ", quoted(original), ", which this kernel lacks");
  }
  if (name == original) return *index;
  models.copy_synapse_model(*index, name);
  return static_cast<std::uint32_t>(models.synapses.size() - 1);
}

void load_defaults(const Network& network, SynapseModel& model, const Dictionary& entry) {
  for (const auto& [key, value] : entry.at("defaults").dictionary("defaults")) {
    const Field* field = std::ranges::find(model.fields(), key, &Field::name);
    if (field == model.fields().end()) inconsistent("there is no field ", quoted(key));
    double& stored = model.defaults[model.column_of(*field)];
    const double number = real_from_manifest(value, key);
    if (number != stored && !field->readable) inconsistent(key, " can have no default of its own");
    if (number != stored) check_synapse_value(*field, number);
    stored = number;
  }
  if (const Value& delay = entry.at("delay"); !delay.is_none()) {
    model.delay = delay.real("delay");
    if (!positive.contains(*model.delay)) inconsistent("delay must be positive, got ", *model.delay);
  }
  model.receptor = integer_in(entry, "receptor", 0, INT32_MAX);
  model.weight_recorder = static_cast<NodeId>(integer_in(entry, "weight_recorder", 0, std::ssize(network.nodes)));
  if (model.weight_recorder == 0) return;
  const Device* recorder = network.device(model.weight_recorder);
  if (!recorder || !recorder->records_weights()) inconsistent("node ", model.weight_recorder, " records no weights");
}

}  // namespace

void load_synapses(Network& network, ColumnReader& in, const Dictionary& manifest) {
  const std::vector<Dictionary> entries = dictionaries_in(manifest, "synapse_models");
  const std::size_t originals = network.models.synapses.size();
  std::vector<std::uint32_t> models;
  models.reserve(entries.size());
  for (const Dictionary& entry : entries) models.push_back(add_model(network.models, originals, entry));
  if (std::set(models.begin(), models.end()).size() != models.size()) inconsistent("a model is listed twice");

  std::vector<std::pair<Shard*, std::unique_ptr<Projection>>> built;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    SynapseModel& model = network.models.synapses[models[i]];
    in_context([&] { return model.name; },
               [&] {
                 load_defaults(network, model, entries[i]);
                 for (Part& part : TableReader(network, models[i], join("synapses/", i, "/"), entries[i], in).read()) {
                   model.connections += static_cast<std::int64_t>(part.projection->size());
                   built.emplace_back(&part.shard, std::move(part.projection));
                 }
               });
  }
  // Targets sum their input in order of creation. Groups that can hold the same pair do not overlap in it.
  std::ranges::stable_sort(built, {}, [](const auto& entry) { return entry.second->order.at(0, 0); });
  for (auto& [shard, projection] : built) shard->add(std::move(projection));
}

}  // namespace nestling::checkpoint
