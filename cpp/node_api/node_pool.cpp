#include "nestling/node_api/node_pool.hpp"

namespace nestling {
namespace {

Field::Type type_of(std::string_view model, std::string_view key, const Value& value) {
  using enum Field::Type;
  if (value.get_if<double>()) return real;
  if (value.get_if<std::int64_t>()) return integer;
  if (value.get_if<bool>()) return flag;
  if (value.get_if<std::string>()) return text;
  if (value.get_if<Reals>()) return reals;
  if (value.get_if<Integers>()) return integers;
  if (value.get_if<Texts>()) return texts;
  throw TypeMismatch(model, ": the status entry ", key, " must be a number, flag, text or list, got ",
                     value.describe());
}

bool belongs_to_kernel(std::string_view key) {
  return Pool::common_fields().find(key) || key == "model" || key == "recordables" || key == "synaptic_elements";
}

FieldTable fields_of(std::string_view model, const Node& node) {
  FieldTable fields;
  for (const auto& [key, value] : node.status()) {
    if (!belongs_to_kernel(key)) fields.add({.name = key, .type = type_of(model, key, value), .initial = value});
  }
  for (const std::string& name : node.recordables()) {
    node.sample(name);  // A name without a value fails here, and not in the middle of a run.
    const Field* listed = fields.find(name);
    fields.add((listed ? Field(*listed) : Field{.name = name, .role = Field::Role::computed}.hidden()).recordable());
  }
  return fields;
}

}  // namespace

std::unique_ptr<NodePool> NodePool::with_defaults(const NodeDefinition& definition, TimeGrid grid) {
  auto node = definition.copy(nullptr);
  node->set_context({.grid = grid});
  auto pool =
      std::make_unique<NodePool>(std::make_shared<Model>(Model{definition, fields_of(definition.name, *node)}), grid);
  pool->nodes_.push_back(std::move(node));
  pool->append_default_common();
  return pool;
}

std::unique_ptr<Node> NodePool::copy_of(const Node* node) const {
  auto copy = model_->definition.copy(node);
  if (copy->context().grid != grid()) copy->set_context({.grid = grid()});
  return copy;
}

void NodePool::append_own(const Pool& defaults) {
  nodes_.push_back(copy_of(static_cast<const NodePool&>(defaults).nodes_.front().get()));
}

// The change is made on a copy, so it is all or nothing however the subclass has written `set_status`.
void NodePool::set_own(std::size_t neuron, std::span<const Setting> settings, bool) {
  Dictionary values;
  for (const auto& [field, value] : settings) {
    if (field->role != Field::Role::common) values.set(field->name, field->checked(*value));
  }
  if (values.empty()) return;
  auto changed = copy_of(nodes_[neuron].get());
  changed->set_status(values);
  replaced_.emplace_back(neuron, std::move(changed));
  std::swap(replaced_.back().second, nodes_[neuron]);
  if (neuron >= first_.size()) return;
  for (const auto& [field, value] : settings) {
    if (field->is_recordable) values.erase(field->name);
  }
  uncommitted_parameters_.emplace_back(neuron, std::move(values));
}

void NodePool::commit_own() {
  for (const auto& [neuron, values] : uncommitted_parameters_) first_[neuron].parameters_set_since.update(values);
  uncommitted_parameters_.clear();
  replaced_.clear();
}

void NodePool::restore_own(std::size_t neuron) {
  const auto& [first, parameters] = first_[neuron];
  auto node = copy_of(first.get());
  if (!parameters.empty()) node->set_status(parameters);
  nodes_[neuron] = std::move(node);
}

void NodePool::roll_back_own(std::size_t committed_size) {
  for (; !replaced_.empty(); replaced_.pop_back()) nodes_[replaced_.back().first] = std::move(replaced_.back().second);
  nodes_.resize(committed_size);
  uncommitted_parameters_.clear();
}

Value NodePool::get_own(std::size_t neuron, const Field& field) const {
  return nodes_[neuron]->status().at(field.name);
}

Texts NodePool::recordables(std::size_t) const {
  Texts names;
  for (const Field& field : fields()) {
    if (field.is_recordable) names.push_back(field.name);
  }
  return names;
}

std::optional<Recordable> NodePool::find_recordable(std::size_t, std::string_view name) const {
  for (const Field& field : fields()) {
    if (field.is_recordable && field.name == name) return Recordable{&field, 0};
  }
  return std::nullopt;
}

void NodePool::sample(Recordable what, std::span<const std::uint32_t> neurons, double* values) const {
  for (const std::uint32_t neuron : neurons) *values++ = nodes_[neuron]->sample(what.field->name);
}

void NodePool::check_input(std::size_t neuron, Signal signal, std::int64_t receptor) const {
  if (signal == Signal::private_spikes) signal = Signal::spikes;
  const Node& node = *nodes_[neuron];
  if (signal == Signal::probe ? receptor == 0 : node.accepts(signal, receptor)) return;
  const std::string& name = model_->definition.name;
  if (receptor != 0) throw UnknownReceptorType(name, " has no receptor_type ", receptor, " for this input");
  throw IllegalConnection(name, " takes no ", signal == Signal::current ? "current" : "spikes", " at receptor_type 0");
}

void NodePool::receive(std::size_t neuron, const Arrival& arrival) {
  if (is_frozen(neuron)) return;
  const auto [signal, sender, step, delay, receptor, weight, amount] = arrival;
  if (signal == Signal::current) {
    nodes_[neuron]->handle(CurrentEvent{step + 1, delay, weight, amount, receptor, sender});
  } else {
    nodes_[neuron]->handle(SpikeEvent{step + 1, delay, weight, static_cast<std::int64_t>(amount), receptor, sender});
  }
}

void NodePool::prepare(const RunSettings& settings) {
  for (std::size_t neuron = 0; neuron < nodes_.size(); ++neuron) {
    nodes_[neuron]->set_context({grid(), settings.seed, ids()[neuron], settings.now});
    nodes_[neuron]->pre_run_hook();
  }
}

void NodePool::advance_own(Step step, std::vector<std::uint32_t>& fired) {
  for (std::uint32_t neuron = 0; neuron < nodes_.size(); ++neuron) {
    if (is_frozen(neuron)) continue;
    nodes_[neuron]->update(step, 0, 1);
    for (const SpikeEvent& spike : nodes_[neuron]->take_spikes()) {
      if (spike.stamp != step + 1) {
        throw KernelException(model_->definition.name, " called send_spike(", spike.stamp - 1, ") in step ", step);
      }
      fired.insert(fired.end(), static_cast<std::size_t>(spike.multiplicity), neuron);
    }
  }
}

}  // namespace nestling
