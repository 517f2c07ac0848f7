// The models of nodes in a checkpoint, and which node has which.
#include <algorithm>

#include "nestling/checkpoint/parts.hpp"
#include "nestling/devices/basic_device.hpp"
#include "nestling/kernel/node_edit.hpp"
#include "nestling/neurons/population.hpp"

namespace nestling::checkpoint {
namespace {

bool is_node_subclass(const NodeModel& model) {
  return model.neuron && !dynamic_cast<const Population*>(model.neuron.get());
}

Values defaults_of(const NodeModel& model) {
  Values values;
  const auto add_parameters = [&](const FieldTable& fields, const void* parameters) {
    for (const Field& field : fields) {
      if (field.role == Field::Role::parameter) values.push_back(field.load(parameters));
    }
  };
  if (model.device) {
    add_parameters(model.device->fields(), &static_cast<TabledDevice&>(*model.device).window());
    values.emplace_back(model.device->frozen);
    return values;
  }
  const auto& neuron = static_cast<const Population&>(*model.neuron);
  const NeuronDefinition& definition = neuron.definition();
  add_parameters(definition.fields, neuron.parameters(0));
  for (const Field& field : Pool::common_fields()) values.push_back(neuron.get(0, field));
  for (std::size_t slot = 0; slot < definition.state_size + neuron.term_count(0) * definition.term_size; ++slot) {
    values.emplace_back(neuron.stored(0, slot));
  }
  return values;
}

/// The models that have nodes, were copied or installed, or have defaults of their own.
std::vector<std::uint32_t> models_to_save(const Network& network) {
  std::vector<bool> has_nodes(network.models.nodes.size());
  for (const NodeEntry& node : network.nodes) has_nodes[node.model] = true;
  const Registry builtin(network.environment.grid);
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t index = 0; index < has_nodes.size(); ++index) {
    const NodeModel& model = network.models.nodes[index];
    if (is_node_subclass(model)) {
      if (!has_nodes[index] && model.name == model.original) continue;
      throw NotImplemented("a checkpoint cannot hold ", quoted(model.name), ": a subclass of Node hides its state. ",
                           "Write the model as a field table, for define<Model>");
    }
    if (has_nodes[index] || index >= builtin.nodes.size() || defaults_of(model) != defaults_of(builtin.nodes[index])) {
      chosen.push_back(index);
    }
  }
  return chosen;
}

std::uint32_t load_model(Registry& models, std::size_t originals, const Dictionary& entry, const Dictionary& manifest) {
  const std::string& name = entry.at("name").text("name");
  const std::string& original = entry.at("original").text("original");
  const auto index = models.find_node_model(original);
  if (!index || *index >= originals) {
    const Value& modules = manifest.at("modules");
    throw UnknownModelName("the checkpoint needs the model ", quoted(original), ", which this kernel lacks",
                           modules.texts("modules").empty() ? "" : join("; first Install ", modules.describe()));
  }
  if (is_node_subclass(models.nodes[*index])) inconsistent(original, " is now a subclass of Node");
  if (name == original) return *index;
  models.copy_node_model(*index, name);
  return static_cast<std::uint32_t>(models.nodes.size() - 1);
}

/// Creates the next `count` nodes, with their models' built-in defaults.
void create_nodes(Kernel::State& state, Cursor& models, std::span<const NodeTable> tables, std::int64_t count) {
  NodeEdit edit(state);
  for (std::int64_t i = 0; i < count; ++i) edit.create(tables[models.integer(0, std::ssize(tables) - 1)].model, 1);
  edit.commit();
}

void load_ids(const Network& network, NodeTable& table, std::size_t nodes, std::vector<bool>& is_seen,
              ColumnReader& in) {
  Cursor ids = in.numbers(table.prefix + "id", Type::uint32, static_cast<std::int64_t>(nodes) + 1);
  table.ids.push_back(static_cast<NodeId>(ids.integer(0, 0)));
  for (std::size_t row = 0; row < nodes; ++row) {
    const auto id = static_cast<NodeId>(ids.integer(1, std::ssize(network.nodes)));
    if (is_seen[id] || network.node(id).model != table.model) inconsistent(ids.name(), " must not hold ", id);
    is_seen[id] = true;
    table.ids.push_back(id);
  }
}

}  // namespace

void save_nodes(Kernel::State& state, ColumnWriter& out, Dictionary& manifest) {
  const Network& network = state.network;
  const bool is_first_rank = network.environment.rank == 0;
  std::vector<NodeTable> tables;
  std::vector<std::int64_t> table_of(network.models.nodes.size());
  Values entries;
  for (const std::uint32_t index : models_to_save(network)) {
    const NodeModel& model = network.models.nodes[index];
    table_of[index] = std::ssize(tables);
    tables.push_back({join("nodes/", tables.size(), "/"), index, is_first_rank ? NodeIds{0} : NodeIds()});
    entries.emplace_back(Dictionary{{"name", model.name}, {"original", model.original}});
  }
  for (NodeId id = 1; id <= network.size(); ++id) {
    if (network.shard_of(id)) tables[table_of[network.node(id).model]].ids.push_back(id);
  }
  manifest.set("nodes", network.size());
  manifest.set("simulated_nodes", state.simulated_nodes);
  manifest.set("node_models", std::move(entries));

  const std::span nodes(network.nodes.data(), is_first_rank ? network.size() : 0);
  out.numbers("nodes/model", Type::uint32, [&](Packer& column) {
    for (const NodeEntry& node : nodes) column.put(table_of[node.model]);
  });
  out.numbers("nodes/draws", Type::uint32, [&](Packer& column) {
    for (const NodeEntry& node : nodes) column.put(node.draws);
  });
  for (const NodeTable& table : tables) {
    out.numbers(table.prefix + "id", Type::uint32, [&](Packer& column) {
      for (const NodeId id : table.ids) column.put(id);
    });
    network.models.nodes[table.model].device ? save_devices(network, table, out) : save_neurons(network, table, out);
  }
}

void load_nodes(Kernel::State& state, ColumnReader& in, const Dictionary& manifest) {
  Network& network = state.network;
  std::vector<NodeTable> tables;
  const std::size_t originals = network.models.nodes.size();
  for (const Dictionary& entry : dictionaries_in(manifest, "node_models")) {
    const std::uint32_t model = load_model(network.models, originals, entry, manifest);
    if (std::ranges::count(tables, model, &NodeTable::model) > 0) inconsistent("a model of nodes is listed twice");
    tables.push_back({join("nodes/", tables.size(), "/"), model});
  }

  const std::int64_t count = integer_in(manifest, "nodes", 0, limits::nodes);
  const std::int64_t simulated = integer_in(manifest, "simulated_nodes", 0, count);
  // Ids never repeat and so are never packed: a small file cannot claim a large network.
  std::int64_t ids = 0;
  for (const NodeTable& table : tables) ids += std::min(in.stored_size(table.prefix + "id") - 1, limits::nodes + 1);
  if (ids != count) inconsistent("the manifest counts ", count, " nodes, but the tables hold ", ids);
  constexpr double bytes_per_entry = 40, bytes_per_node = 600;
  limits::require_memory(static_cast<double>(count) * (bytes_per_entry + bytes_per_node / network.environment.ranks),
                         "the nodes of the checkpoint");

  Cursor models = in.numbers("nodes/model", Type::uint32, count);
  create_nodes(state, models, tables, simulated);
  for (const auto& shard : network.shards) {
    for (const auto& pool : shard->pools) {
      if (pool) pool->remember_first_state();
    }
  }
  state.simulated_nodes = network.size();
  create_nodes(state, models, tables, count - simulated);

  Cursor draws = in.numbers("nodes/draws", Type::uint32, count);
  std::vector<std::size_t> nodes_of(network.models.nodes.size());
  for (NodeEntry& node : network.nodes) {
    node.draws = static_cast<std::uint32_t>(draws.integer());
    ++nodes_of[node.model];
  }
  std::vector<bool> is_seen(network.size() + 1);
  for (NodeTable& table : tables) {
    const NodeModel& model = network.models.nodes[table.model];
    load_ids(network, table, nodes_of[table.model], is_seen, in);
    in_context([&] { return model.name; },
               [&] { model.device ? load_devices(network, table, in) : load_neurons(network, table, in); });
    table.ids = NodeIds();
  }
}

}  // namespace nestling::checkpoint
