#include "nestling/kernel/node_edit.hpp"

#include <algorithm>
#include <array>

#include "nestling/kernel/key_hash.hpp"

namespace nestling {
namespace {

constexpr std::array<std::string_view, 9> keys_of_all{
    "element_type", "global_id", "local", "model", "model_id", "node_uses_wfr", "thread", "thread_local_id", "vp"};
constexpr std::array<std::string_view, 5> keys_of_defaults{"available", "capacity", "elementsize", "instantiations",
                                                           "type_id"};

bool holds_lists(const Value& value) {
  const auto* list = value.get_if<Values>();
  return list && std::any_of(list->begin(), list->end(), [](const Value& element) { return element.is_list(); });
}

}  // namespace

NodeRef NodeRef::to_node(const Network& network, NodeId id) {
  const NodeEntry& entry = network.node(id);
  return {&network,          id, entry.model, &network.models.nodes[entry.model], network.pool_of(id), entry.index,
          network.device(id)};
}

NodeRef NodeRef::to_defaults(const Network& network, std::uint32_t model) {
  const NodeModel& entry = network.models.nodes[model];
  return {&network, 0, model, &entry, entry.neuron.get(), 0, entry.device.get()};
}

const Field* NodeRef::find(std::string_view key) const {
  if (model->neuron) return model->neuron->find(key);
  return key == "frozen" ? Pool::common_fields().find(key) : device->fields().find(key);
}

std::vector<std::string_view> NodeRef::keys() const {
  return model->neuron ? model->neuron->keys() : device->fields().keys();
}

std::optional<Value> NodeRef::identity(std::string_view key) const {
  const Environment& environment = network->environment;
  const bool is_local = pool || device;
  const int vp = id == 0 ? -1 : device ? environment.rank : environment.vp_of(id);
  if (key == "global_id") return std::int64_t{id};
  if (key == "model") return model->name;
  if (key == "model_id") return std::int64_t{model_index};
  if (key == "element_type") return std::string(device ? device->element_type() : "neuron");
  if (key == "local") return is_local;
  if (key == "vp") return vp;
  if (key == "thread") return id == 0 ? -1 : vp / environment.ranks;
  if (key == "thread_local_id") return -1;
  if (key == "node_uses_wfr") return false;
  if (key == "synaptic_elements" && model->neuron) return Dictionary();
  if (key == "recordables") {
    Texts names = device ? device->recordables() : pool ? pool->recordables(index) : model->neuron->recordables(0);
    if (!names.empty()) return names;
  }
  if (id != 0) return std::nullopt;
  if (key == "type_id") return model->original;
  // NEST's accounts of its own memory.
  if (key == "elementsize") return 0;
  if (key == "available" || key == "capacity" || key == "instantiations") return Integers(environment.threads);
  return std::nullopt;
}

Dictionary NodeRef::status() const {
  Dictionary status = pool ? pool->status(index) : device ? device->status(network->environment) : Dictionary();
  if (device) {
    status.set("frozen", device->frozen);
    if (auto names = identity("recordables")) status.set("recordables", std::move(*names));
  }
  for (const std::string_view key : keys_of_all) status.set(key, identity(key).value_or(Value()));
  for (const std::string_view key : keys_of_defaults) {
    if (auto value = identity(key)) status.set(key, std::move(*value));
  }
  return status;
}

NodeEdit::~NodeEdit() {
  if (is_committed_) return;
  for (Pool* pool : pools_) pool->roll_back();
  state_.network.nodes.resize(nodes_before_);
  state_.network.devices.resize(devices_before_);
}

void NodeEdit::touch(Pool& pool) {
  if (std::find(pools_.rbegin(), pools_.rend(), &pool) == pools_.rend()) pools_.push_back(&pool);
}

NodeIds NodeEdit::create(std::uint32_t model_index, std::int64_t count) {
  Network& network = state_.network;
  const NodeModel& model = network.models.nodes[model_index];
  if (count < 1) throw BadParameterValue("the number of nodes must be positive, got ", count);
  if (count > limits::nodes - static_cast<std::int64_t>(network.size())) {
    throw KernelException("a network may have ", limits::nodes, " nodes, so it cannot take ", count, " more");
  }
  // With room for vectors that double.
  constexpr double bytes_per_entry = 40, bytes_per_neuron = 500, bytes_per_device = 1500;
  const double bytes =
      bytes_per_entry + (model.device ? bytes_per_device : bytes_per_neuron / network.environment.ranks);
  limits::require_memory(static_cast<double>(count) * bytes, "these nodes");

  // File names pad a recorder's id to the size that the network will have.
  Environment grown = model.device ? network.environment : Environment{};
  grown.network_size = network.size() + static_cast<std::size_t>(count);

  NodeIds ids(count);
  for (NodeId& id : ids) {
    id = static_cast<NodeId>(network.size() + 1);
    std::size_t index = 0;
    if (model.device) {
      index = network.devices.size();
      Device& device = *network.devices.emplace_back(model.device->clone());
      device.id = id;
      device.model = model.name;
      device.frozen = model.device->frozen;
      device.created(grown);
    } else if (Shard* shard = network.shard_of(id)) {
      Pool& pool = shard->pool_for(model_index);
      touch(pool);
      index = pool.size();
      pool.append(*model.neuron, id);
    }
    network.nodes.push_back({model_index, static_cast<std::uint32_t>(index), 0, model.signal, model.device != nullptr});
  }
  return ids;
}

void NodeEdit::resolve(const NodeRef& node, const Dictionary& values, std::size_t count) {
  resolved_values_ = &values;
  resolved_model_ = node.model;
  keys_.clear();
  given_uniform_.clear();
  is_uniform_ = true;
  for (const auto& [name, value] : values) {
    const Field* field = node.find(name);
    if (!field && !node.identity(name)) {
      if (state_.dict_miss_is_error) throw_unknown_key(node.model->name, name, node.keys());
      state_.warn(join(node.model->name, " has no ", quoted(name)));
      continue;
    }
    state_.network.stale.probes |= name == "frozen";  // Frozen nodes give no samples.
    const bool takes_list = field ? field->is_list() : name == "recordables";
    const bool is_per_node = count > 0 && (takes_list ? holds_lists(value) : value.is_list());
    if (is_per_node && value.size() > count && count > 1 && !takes_list) {
      // Working scripts depend on NEST dropping the rest.
      state_.warn(join(name, " has ", value.size(), " values for ", count, " nodes; the rest are ignored"));
    } else if (is_per_node && value.size() != count) {
      throw DimensionMismatch(name, " needs a value for each of the ", count, " nodes, got ", value.size());
    }
    is_uniform_ &= !is_per_node && !value.get_if<Parameter>();
    keys_.push_back({&name, &value, field, is_per_node, {}});
  }
}

const Value* NodeEdit::value_for(Key& key, const NodeRef& node, std::size_t position) {
  const Value* value = key.given;
  if (key.is_per_node) {
    if (const auto* list = value->get_if<Values>()) {
      value = &(*list)[position];
    } else {
      value = &(key.own = value->element(position));
    }
  }
  const auto* parameter = value->get_if<Parameter>();
  if (!parameter) return value;
  if (node.id == 0 && parameter->is_random())
    throw BadParameter("a model's default for ", *key.name, " cannot be random");
  RandomStream random(state_.environment().seed, Purpose::node_value, hash_of(*key.name), node.id,
                      node.id == 0 ? 0 : state_.network.node(node.id).draws);
  if (parameter->is_random() && (drawn_for_.empty() || drawn_for_.back() != node.id)) drawn_for_.push_back(node.id);
  return &(key.own = parameter->draw(random));
}

void NodeEdit::set(const NodeRef& node, const Dictionary& values, std::size_t position, std::size_t count) {
  if (&values != resolved_values_ || node.model != resolved_model_) resolve(node, values, count);
  settings_.clear();
  for (Key& key : keys_) {
    const Value* value = value_for(key, node, position);
    if (key.field) {
      settings_.push_back({key.field, value});
    } else if (*value != node.identity(*key.name).value_or(Value())) {
      if (*key.name == "synaptic_elements") throw NotImplemented("nestling lacks structural plasticity");
      throw UnaccessedDictionaryEntry(*key.name, " is read-only");
    }
  }
  if (node.pool && !settings_.empty()) {
    touch(*node.pool);
    const bool repeats = std::find(given_uniform_.begin(), given_uniform_.end(), node.pool) != given_uniform_.end();
    if (is_uniform_ && !repeats) given_uniform_.push_back(node.pool);
    node.pool->set(node.index, settings_, repeats);
  } else if (Device* device = node.device) {
    Dictionary own;
    for (const auto& [field, value] : settings_) {
      if (field->name == "frozen") {
        if (device->signal() == Signal::probe && value->flag("frozen"))
          throw BadProperty(device->model, " cannot be frozen");
        device_changes_.emplace_back([device, frozen = value->flag("frozen")] { device->frozen = frozen; });
      } else {
        own.set(field->name, *value);
      }
    }
    device_changes_.push_back(device->stage(own, state_.environment()));
    if (node.id != 0 && node.id <= nodes_before_) changed_devices_.push_back(node.id);
  }
}

void NodeEdit::commit() {
  Network& network = state_.network;
  is_committed_ = true;
  for (Pool* pool : pools_) pool->commit();
  for (const auto& change : device_changes_) change();
  for (const NodeId id : drawn_for_) ++network.nodes[id - 1].draws;
  network.environment.network_size = network.size();
  NodeIds& stale = network.stale.devices;
  stale.insert(stale.end(), changed_devices_.begin(), changed_devices_.end());
  if (stale.size() > 2 * network.devices.size()) {
    stale.clear();
    network.stale.settings = true;
  }
}

}  // namespace nestling
