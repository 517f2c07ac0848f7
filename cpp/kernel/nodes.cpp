// Creating nodes, and their status.
#include <algorithm>

#include "nestling/kernel/node_edit.hpp"

namespace nestling {
namespace {

/// A value for each node, stored as plain numbers while all are real.
class ValueList {
 public:
  explicit ValueList(std::size_t size) { reals_.reserve(size); }
  void push(Value value) {
    if (const double* real = value.get_if<double>(); real && values_.empty()) return reals_.push_back(*real);
    if (values_.empty()) values_.assign(reals_.begin(), reals_.end());
    values_.push_back(std::move(value));
  }
  Value take() { return values_.empty() ? Value(std::move(reals_)) : Value(std::move(values_)); }

 private:
  Reals reals_;
  Values values_;
};

/// `fill(edit, node, position)` sets the values of each new node.
template <class Given, class Fill>
NodeIds create_nodes(Kernel::State& state, std::string_view model, std::int64_t count, const Given& values,
                     const Fill& fill) {
  const Stopwatch stopwatch(state.seconds_creating);
  return in_context([&] { return join("Create(", quoted(model), ")"); },
                    [&] {
                      NodeEdit edit(state);
                      NodeIds ids = edit.create(state.network.models.node_model(model), count);
                      for (std::size_t i = 0; i < ids.size(); ++i)
                        fill(edit, NodeRef::to_node(state.network, ids[i]), i);
                      edit.commit();
                      state.note_call(model, ids.size(), values);
                      return ids;
                    });
}

template <class Given, class Fill>
void edit_nodes(Kernel::State& state, NodeSpan nodes, const Given& values, const Fill& fill) {
  state.network.require_nodes(nodes);
  NodeEdit edit(state);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const NodeRef node = NodeRef::to_node(state.network, nodes[i]);
    in_context([&] { return join("set on ", node.model->name, " ", node.id); }, [&] { fill(edit, node, i); });
  }
  edit.commit();
  // A rank may set just its own neurons and recorders, but each has a copy of every generator.
  const auto is_generator = [&](NodeId id) {
    return state.network.node(id).is_device && state.network.device(id)->element_type() != "recorder";
  };
  if (state.environment().ranks > 1 && std::all_of(nodes.begin(), nodes.end(), is_generator) && !nodes.empty())
    state.note_call(nodes, values);
}

}  // namespace

NodeIds Kernel::create(std::string_view model, std::int64_t count, const Dictionary& values) {
  return create_nodes(*state_, model, count, values, [&](NodeEdit& edit, const NodeRef& node, std::size_t i) {
    edit.set(node, values, i, static_cast<std::size_t>(count));
  });
}

NodeIds Kernel::create_each(std::string_view model, std::span<const Dictionary> values) {
  return create_nodes(*state_, model, std::ssize(values), values,
                      [&](NodeEdit& edit, const NodeRef& node, std::size_t i) { edit.set(node, values[i], 0, 0); });
}

void Kernel::set(NodeSpan nodes, const Dictionary& values) {
  edit_nodes(*state_, nodes, values,
             [&](NodeEdit& edit, const NodeRef& node, std::size_t i) { edit.set(node, values, i, nodes.size()); });
}

void Kernel::set_each(NodeSpan nodes, std::span<const Dictionary> values) {
  if (values.size() != nodes.size()) {
    throw DimensionMismatch("set needs a dictionary for each of the ", nodes.size(), " nodes, got ", values.size());
  }
  edit_nodes(*state_, nodes, values,
             [&](NodeEdit& edit, const NodeRef& node, std::size_t i) { edit.set(node, values[i], 0, 0); });
}

Value Kernel::get(NodeSpan nodes, std::string_view key) const {
  const Network& network = state_->network;
  network.require_nodes(nodes);
  ValueList values(nodes.size());
  const NodeModel* model = nullptr;
  const Field* field = nullptr;
  bool is_known = false;
  for (const NodeId id : nodes) {
    const NodeRef node = NodeRef::to_node(network, id);
    if (node.model != model) {
      model = node.model;
      field = node.find(key);
    }
    if (!field) {
      std::optional<Value> value = node.identity(key);
      is_known |= value.has_value();
      values.push(std::move(value).value_or(Value()));
    } else if (node.device) {
      values.push(key == "frozen" ? Value(node.device->frozen) : node.device->get(*field, network.environment));
    } else {
      values.push(node.pool ? node.pool->get(node.index, *field) : Value());
    }
    is_known |= field != nullptr;
  }
  if (!is_known && !nodes.empty()) {
    const NodeRef first = NodeRef::to_node(network, nodes.front());
    throw KeyError(first.model->name, " has no ", quoted(key), ".", did_you_mean(key, first.keys()));
  }
  return values.take();
}

Dictionary Kernel::get_status(NodeId node) const {
  state_->network.require_nodes({&node, 1});
  return NodeRef::to_node(state_->network, node).status();
}

Recording Kernel::events(NodeId recorder) const {
  const Network& network = state_->network;
  network.require_nodes({&recorder, 1});
  if (const Device* device = network.device(recorder)) return device->events(network.environment);
  throw KernelException(network.model_name(recorder), " ", recorder, " is not a recorder");
}

std::size_t Kernel::size() const { return state_->network.size(); }

double Kernel::draw(const Parameter& parameter) {
  std::uint64_t& draws = state_->network.counters.free_draws;
  RandomStream random(state_->environment().seed, Purpose::free_parameter, draws);
  const double value = parameter.draw(random);
  ++draws;
  return value;
}

}  // namespace nestling
