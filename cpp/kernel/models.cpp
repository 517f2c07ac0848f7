// Models: their defaults, and copies.
#include <algorithm>

#include "nestling/kernel/node_edit.hpp"
#include "nestling/kernel/synapse_ref.hpp"
#include "nestling/network/synapse_plan.hpp"

namespace nestling {
namespace {

/// The keys of a synapse model that say what it is.
Dictionary identity_of(const SynapseModel& model, std::uint32_t index) {
  Dictionary identity{
      {"element_type", "synapse"},   {"has_delay", true},           {"num_connections", model.connections},
      {"requires_symmetric", false}, {"synapse_model", model.name}, {"synapse_modelid", std::int64_t{index}}};
  if (model.definition->lists_sizeof) identity.set("sizeof", 0);
  return identity;
}

Dictionary synapse_defaults(const Network& network, std::uint32_t index) {
  const SynapseModel& model = network.models.synapses[index];
  Dictionary defaults = identity_of(model, index);
  defaults.set("delay", model.default_delay(network.environment.grid));
  defaults.set("receptor_type", model.receptor);
  defaults.set("weight_recorder", model.weight_recorder ? NodeIds{model.weight_recorder} : NodeIds());
  for (const Field& field : model.fields()) {
    const double value = model.defaults[model.column_of(field)];
    if (field.listed)
      defaults.set(field.name, field.type == Field::Type::integer ? Value(Value(value).integer()) : Value(value));
  }
  return defaults;
}

NodeId weight_recorder_from(const Value& value, const Network& network) {
  const Integers ids = value.is_list() ? value.integers("weight_recorder") : Integers{value.integer("weight_recorder")};
  if (ids.empty()) return 0;
  const bool exists = ids.size() == 1 && ids[0] >= 1 && ids[0] <= static_cast<std::int64_t>(network.size());
  const Device* device = exists ? network.device(static_cast<NodeId>(ids[0])) : nullptr;
  if (!device || !device->records_weights()) throw BadProperty("weight_recorder must be one node of that model");
  return device->id;
}

double number_from(std::string_view key, const Value& value) {
  const auto* parameter = value.get_if<Parameter>();
  if (!parameter) return value.real(key);
  if (parameter->is_random()) throw BadParameter("a model's default for ", key, " cannot be random");
  RandomStream unused({}, Purpose::free_parameter, 0);
  return parameter->draw(unused);
}

void set_synapse_defaults(Kernel::State& state, std::uint32_t index, const Dictionary& values) {
  Network& network = state.network;
  SynapseModel model = network.models.synapses[index];
  const Dictionary identity = identity_of(model, index);
  std::vector<std::size_t> changed_common;
  for (const auto& [key, value] : values) {
    if (const Field* field = model.fields().find(key)) {
      const double number = number_from(key, value);
      if (number == model.defaults[model.column_of(*field)]) continue;
      check_synapse_value(*field, number);
      model.defaults[model.column_of(*field)] = number;
      if (field->role == Field::Role::common) changed_common.push_back(model.column_of(*field));
    } else if (key == "delay") {
      const TimeGrid grid = network.environment.grid;
      const double delay = number_from(key, value);
      if (delay != model.default_delay(grid)) model.delay = delay_in_ms(grid, DelayRange().admit(delay, grid));
    } else if (key == "receptor_type") {
      check_receptor(model, number_from(key, value));
      model.receptor = static_cast<std::int64_t>(number_from(key, value));
    } else if (key == "weight_recorder") {
      model.weight_recorder = weight_recorder_from(value, network);
    } else if (const Value* fixed = identity.find(key)) {
      if (value != *fixed) throw BadProperty(key, " is read-only");
    } else {
      individual_field(model, key);
    }
  }
  if (model.definition->validate) model.definition->validate(model.defaults.data());

  if (!changed_common.empty()) network.commit_staged();
  for (const std::size_t column : changed_common) {
    for (const auto& shard : network.shards) {
      for (const auto& projection : shard->synapses.projections) {
        if (projection->model != index) continue;
        projection->columns[column].shared = model.defaults[column];
        if (projection->tally) projection->tally->weight = projection->weights().shared;
      }
    }
  }
  if (model.weight_recorder != network.models.synapses[index].weight_recorder) {
    for (const auto& shard : network.shards) shard->delivery.restore_all_rows();
  }
  network.models.synapses[index] = std::move(model);
}

void set_model_defaults(Kernel::State& state, std::string_view name, const Dictionary& values) {
  const Registry& models = state.network.models;
  if (const auto synapse = models.find_synapse_model(name)) return set_synapse_defaults(state, *synapse, values);
  NodeEdit edit(state);
  edit.set(NodeRef::to_defaults(state.network, models.node_model(name)), values, 0, 0);
  edit.commit();
}

Dictionary description_of(std::string_view summary, const FieldTable& table) {
  Dictionary fields;
  for (const Field& field : table) {
    if (field.readable || field.is_recordable) {
      fields.set(field.name, Dictionary{{"unit", field.unit}, {"doc", field.doc}});
    }
  }
  return {{"summary", std::string(summary)}, {"fields", std::move(fields)}};
}

/// Backends have no settings of their own: each recorder holds them.
bool is_recording_backend(const Kernel& kernel, std::string_view name) {
  const Texts backends = kernel.get_kernel_status("recording_backends").texts();
  return std::find(backends.begin(), backends.end(), name) != backends.end();
}

}  // namespace

Dictionary Kernel::describe(std::string_view model) const {
  const Registry& models = state_->network.models;
  if (const auto synapse = models.find_synapse_model(model)) {
    const SynapseDefinition& definition = *models.synapses[*synapse].definition;
    return description_of(definition.summary, definition.fields);
  }
  const NodeModel& node = models.nodes[models.node_model(model)];
  if (node.neuron) return description_of(node.neuron->summary(), Pool::common_fields() + node.neuron->fields());
  return description_of(BuiltinDevice::all().at(node.original).summary, node.device->fields());
}

Dictionary Kernel::get_defaults(std::string_view model) const {
  const Network& network = state_->network;
  if (const auto synapse = network.models.find_synapse_model(model)) return synapse_defaults(network, *synapse);
  if (const auto node = network.models.find_node_model(model)) return NodeRef::to_defaults(network, *node).status();
  if (is_recording_backend(*this, model)) return {{"element_type", "recording_backend"}};
  network.models.throw_unknown("UnknownComponent", model);
}

void Kernel::set_defaults(std::string_view model, const Dictionary& values) {
  in_context([&] { return join("SetDefaults(", quoted(model), ")"); },
             [&] {
               const Registry& models = state_->network.models;
               if (!models.find_node_model(model) && !models.find_synapse_model(model)) {
                 if (!is_recording_backend(*this, model)) models.throw_unknown("UnknownComponent", model);
                 return values.require_known("a recording backend", {});
               }
               set_model_defaults(*state_, model, values);
               state_->note_call(model, values);
             });
}

void Kernel::copy_model(std::string_view existing, std::string_view name, const Dictionary& values) {
  in_context([&] { return join("CopyModel(", quoted(existing), ", ", quoted(name), ")"); },
             [&] {
               Registry& models = state_->network.models;
               const auto synapse = models.find_synapse_model(existing);
               synapse ? models.copy_synapse_model(*synapse, name)
                       : models.copy_node_model(models.node_model(existing), name);
               try {
                 set_model_defaults(*state_, name, values);
                 state_->note_call(existing, name, values);
               } catch (...) {
                 synapse ? models.synapses.pop_back() : models.nodes.pop_back();
                 throw;
               }
             });
}

}  // namespace nestling
