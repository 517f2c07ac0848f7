// Reading and changing connections.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "nestling/kernel/key_hash.hpp"
#include "nestling/kernel/synapse_ref.hpp"
#include "nestling/network/synapse_plan.hpp"

namespace nestling {
namespace {

/// The keys that say which synapse it is.
struct Identity {
  std::string_view key;
  std::int64_t (*read)(const ConnectionId&, const SynapseRef&);
};

const std::array<Identity, 7> identities{{
    {"source", [](const ConnectionId& id, const SynapseRef&) -> std::int64_t { return id.source; }},
    {"target", [](const ConnectionId&, const SynapseRef& s) -> std::int64_t { return s.target(); }},
    {"receptor", [](const ConnectionId&, const SynapseRef& s) -> std::int64_t { return s.projection.receptor; }},
    {"synapse_id", [](const ConnectionId&, const SynapseRef& s) -> std::int64_t { return s.projection.model; }},
    {"target_thread", [](const ConnectionId& id, const SynapseRef&) -> std::int64_t { return id.shard; }},
    {"port",
     [](const ConnectionId&, const SynapseRef& s) {
       return static_cast<std::int64_t>(s.projection.order.at(s.row, s.index)) & UINT32_MAX;
     }},
    {"sizeof", [](const ConnectionId&, const SynapseRef&) -> std::int64_t { return 0; }},
}};

const Identity* find_identity(std::string_view key) {
  const auto* found =
      std::find_if(identities.begin(), identities.end(), [&](const Identity& i) { return i.key == key; });
  return found == identities.end() ? nullptr : found;
}

Value typed(const Field& field, double value) {
  return field.type == Field::Type::integer ? Value(static_cast<std::int64_t>(value)) : Value(value);
}

/// One key of a `set` call, with a number for each connection. NaN leaves a connection as it is.
struct Change {
  std::string_view key;
  Reals values;
};

void require_number(std::string_view key, double value) {
  if (!std::isnan(value)) return;
  throw Error(key == "delay" ? "BadDelay" : "BadProperty", join(key, " must be a number, got nan"));
}

/// Applies changes to connections, all or none.
class ConnectionEdit {
 public:
  ConnectionEdit(Kernel::State& state, std::span<const ConnectionId> connections)
      : network_(state.network), connections_(connections) {}

  /// Sets `key` on the connections `first` to `end`. A list has an element for each of them.
  void add(std::string_view key, const Value& value, std::size_t first, std::size_t end) {
    if (value.is_list() && value.size() != end - first) {
      throw DimensionMismatch(key, " needs a value for each of the ", end - first, " connections, got ", value.size());
    }
    if (key == "synapse_model" || find_identity(key)) return require_unchanged(key, value, first, end);
    auto change = std::find_if(changes_.begin(), changes_.end(), [&](const Change& c) { return c.key == key; });
    if (change == changes_.end()) change = changes_.insert(change, {key, Reals(connections_.size(), std::nan(""))});
    const Reals* reals = value.get_if<Reals>();
    for (std::size_t i = first; i < end; ++i) {
      const Value* given = &value;
      Value element;
      if (!reals && value.is_list()) given = &(element = value.element(i - first));
      if (given->is_none() && value.is_list()) continue;
      const auto* parameter = given->get_if<Parameter>();
      change->values[i] = reals ? (*reals)[i - first] : parameter ? draw(*parameter, key, i) : given->real(key);
      require_number(key, change->values[i]);
    }
  }

  void commit() {
    DelayRange delays = network_.delays;
    // The first pass checks and makes room, which nobody can see. The second cannot fail.
    for (std::size_t i = 0; i < connections_.size(); ++i) check(i, delays);
    for (std::size_t i = 0; i < connections_.size(); ++i) apply(i);
    network_.delays = delays;
  }

 private:
  static constexpr std::size_t delay_column = ~std::size_t{0};

  void require_unchanged(std::string_view key, const Value& value, std::size_t first, std::size_t end) const {
    const Identity* identity = find_identity(key);
    for (std::size_t i = first; i < end; ++i) {
      const SynapseRef synapse(network_, connections_[i]);
      const Value current = identity ? Value(identity->read(connections_[i], synapse)) : Value(model_of(synapse).name);
      if (current != (value.is_list() ? value.element(i - first) : value)) {
        throw UnaccessedDictionaryEntry(key, " is read-only");
      }
    }
  }

  /// Keyed by what the synapse is, not by where it stands in the list, which depends on the number of ranks.
  double draw(const Parameter& parameter, std::string_view key, std::size_t i) {
    const SynapseRef synapse(network_, connections_[i]);
    const std::array<std::uint64_t, 2> name{
        Network::pair_key(connections_[i].source, synapse.target()),
        static_cast<std::uint64_t>(synapse.projection.order.at(synapse.row, synapse.index))};
    repeats_ = i > 0 && name == last_name_ ? repeats_ + 1 : 0;
    last_name_ = name;
    std::uint64_t salt = network_.counters.connection_updates;
    for (const std::uint64_t part : {hash_of(key), name[1]}) salt = (std::rotl(salt, 29) ^ part) * 0x9E3779B97F4A7C15;
    RandomStream random(network_.environment.seed, Purpose::connection_update, salt, connections_[i].source,
                        synapse.target(), repeats_);
    return parameter.draw(random);
  }

  const SynapseModel& model_of(const SynapseRef& synapse) const {
    return network_.models.synapses[synapse.projection.model];
  }

  /// The column of a change in the synapse's model. A common field may only be given the value that it has.
  std::size_t column_for(std::size_t change, const SynapseRef& synapse, double value) {
    if (synapse.projection.model != resolved_model_) {
      resolved_model_ = synapse.projection.model;
      model_ = &model_of(synapse);
      fields_.clear();
      for (const Change& c : changes_) fields_.push_back(model_->fields().find(c.key));
    }
    if (const Field* field = fields_[change]) {
      const std::size_t column = model_->column_of(*field);
      if (field->role != Field::Role::common || value == synapse.value(column)) return column;
    } else if (changes_[change].key == "delay") {
      return delay_column;
    }
    return model_->column_of(individual_field(*model_, changes_[change].key, "UnaccessedDictionaryEntry"));
  }

  void check(std::size_t i, DelayRange& delays) {
    const SynapseRef synapse(network_, connections_[i]);
    Projection& projection = synapse.projection;
    row_.clear();
    for (std::size_t change = 0; change < changes_.size(); ++change) {
      double& value = changes_[change].values[i];
      if (std::isnan(value)) continue;
      const std::size_t column = column_for(change, synapse, value);
      if (column == delay_column) {
        const std::uint32_t steps = delays.admit(value, network_.environment.grid);
        // Longer delays are stored in another form, to which the whole projection is converted.
        if (steps > UINT16_MAX && !projection.short_delays.empty()) synapse.shard.delivery.restore_all_rows();
        if (steps != projection.delay_of(synapse.index)) projection.refine_delays(steps);
        value = steps;
        continue;
      }
      if (value == synapse.value(column)) continue;
      check_synapse_value(model_->fields()[column], value);
      projection.refine(projection.columns[column], Column::Spread::per_synapse);
      if (!model_->definition->validate) continue;
      for (std::size_t c = row_.size(); c < projection.columns.size(); ++c) row_.push_back(synapse.value(c));
      row_[column] = value;
    }
    if (!row_.empty()) model_->definition->validate(row_.data());
  }

  void apply(std::size_t i) {
    const SynapseRef synapse(network_, connections_[i]);
    for (std::size_t change = 0; change < changes_.size(); ++change) {
      const double value = changes_[change].values[i];
      if (std::isnan(value)) continue;
      const std::size_t column = column_for(change, synapse, value);
      if (column == delay_column) {
        synapse.projection.set_delay(synapse.index, static_cast<std::uint32_t>(value));
      } else if (Column& stored = synapse.projection.columns[column]; stored.spread == Column::Spread::per_synapse) {
        stored.values[synapse.index] = value;
      }
    }
  }

  Network& network_;
  std::span<const ConnectionId> connections_;
  std::vector<Change> changes_;
  std::uint32_t resolved_model_ = ~0U;
  const SynapseModel* model_ = nullptr;
  std::vector<const Field*> fields_;
  Reals row_;
  std::array<std::uint64_t, 2> last_name_{};
  std::uint32_t repeats_ = 0;
};

bool holds_parameter(const Dictionary& values) {
  const auto is_parameter = [](const Value& value) { return value.get_if<Parameter>() != nullptr; };
  return std::any_of(values.begin(), values.end(), [&](const auto& entry) {
    const auto* list = entry.second.template get_if<Values>();
    return is_parameter(entry.second) || (list && std::any_of(list->begin(), list->end(), is_parameter));
  });
}

}  // namespace

Value Kernel::get(std::span<const ConnectionId> connections, std::string_view key) const {
  const Network& network = state_->network;
  const auto each = [&]<class List>(List list, const auto& read) -> Value {
    list.reserve(connections.size());
    for (const ConnectionId& id : connections) list.push_back(read(id, SynapseRef(network, id)));
    return list;
  };
  if (const Identity* identity = find_identity(key)) return each(Integers(), identity->read);
  if (key == "synapse_model") {
    return each(Texts(), [&](auto&, const SynapseRef& s) { return network.models.synapses[s.projection.model].name; });
  }
  if (key == "delay") {
    return each(Reals(), [&](auto&, const SynapseRef& s) {
      return delay_in_ms(network.environment.grid, s.projection.delay_of(s.index));
    });
  }
  if (key == "weight") return each(Reals(), [](auto&, const SynapseRef& s) { return s.value(0); });

  std::vector<const Field*> fields;
  fields.reserve(network.models.synapses.size());
  for (const SynapseModel& model : network.models.synapses) fields.push_back(model.fields().find(key));
  bool any_has = false, all_are_real = true;
  for (const ConnectionId& id : connections) {
    const Field* field = fields[SynapseRef(network, id).projection.model];
    any_has |= field != nullptr;
    all_are_real &= field && field->type == Field::Type::real;
  }
  if (!any_has && !connections.empty()) {
    const SynapseModel& model = network.models.synapses[SynapseRef(network, connections.front()).projection.model];
    throw KeyError(model.name, " has no ", quoted(key), ".", did_you_mean(key, model.fields().keys()));
  }
  const auto number = [&](auto&, const SynapseRef& s) {
    return s.value(network.models.synapses[s.projection.model].column_of(*fields[s.projection.model]));
  };
  if (all_are_real) return each(Reals(), number);
  return each(Values(), [&](auto& id, const SynapseRef& s) {
    return fields[s.projection.model] ? typed(*fields[s.projection.model], number(id, s)) : Value();
  });
}

Dictionary Kernel::get_status(ConnectionId connection) const {
  const Network& network = state_->network;
  const SynapseRef synapse(network, connection);
  const SynapseModel& model = network.models.synapses[synapse.projection.model];
  Dictionary status{{"synapse_model", model.name},
                    {"delay", delay_in_ms(network.environment.grid, synapse.projection.delay_of(synapse.index))}};
  for (const Identity& identity : identities) {
    if (identity.key != "sizeof" || model.definition->lists_sizeof)
      status.set(identity.key, identity.read(connection, synapse));
  }
  for (const Field& field : model.fields()) {
    if (field.listed && field.role != Field::Role::common)
      status.set(field.name, typed(field, synapse.value(model.column_of(field))));
  }
  return status;
}

void Kernel::set(std::span<const ConnectionId> connections, const Dictionary& values) {
  in_context([] { return "set on connections"; },
             [&] {
               ConnectionEdit edit(*state_, connections);
               for (const auto& [key, value] : values) edit.add(key, value, 0, connections.size());
               edit.commit();
             });
  if (holds_parameter(values)) ++state_->network.counters.connection_updates;
}

void Kernel::set_each(std::span<const ConnectionId> connections, std::span<const Dictionary> values) {
  in_context([] { return "set on connections"; },
             [&] {
               if (values.size() != connections.size()) {
                 throw DimensionMismatch("needs a dictionary for each of the ", connections.size(),
                                         " connections, got ", values.size());
               }
               ConnectionEdit edit(*state_, connections);
               for (std::size_t i = 0; i < values.size(); ++i) {
                 for (const auto& [key, value] : values[i]) edit.add(key, value, i, i + 1);
               }
               edit.commit();
             });
  if (std::any_of(values.begin(), values.end(), holds_parameter)) ++state_->network.counters.connection_updates;
}

}  // namespace nestling
