#pragma once

#include "nestling/neurons/pool.hpp"
#include "nestling/node_api/node.hpp"

namespace nestling {

/// The host of a user's `Node` subclass in a kernel: one object for each neuron, and one call for each event.
class NodePool final : public Pool {
 public:
  /// What the pools of a model share. The keys and their types are those of a new node's status.
  struct Model {
    NodeDefinition definition;
    FieldTable fields;
  };
  /// A pool that holds one node with the model's defaults.
  static std::unique_ptr<NodePool> with_defaults(const NodeDefinition& definition, TimeGrid grid);
  NodePool(std::shared_ptr<const Model> model, TimeGrid grid) : Pool(grid), model_(std::move(model)) {}

  std::unique_ptr<Pool> make_empty() const override { return std::make_unique<NodePool>(model_, grid()); }
  const FieldTable& fields() const override { return model_->fields; }
  std::string_view summary() const override { return "A model that is written as a subclass of Node."; }
  Texts recordables(std::size_t neuron) const override;
  std::optional<Recordable> find_recordable(std::size_t neuron, std::string_view name) const override;
  void sample(Recordable what, std::span<const std::uint32_t> neurons, double* values) const override;
  void check_input(std::size_t neuron, Signal signal, std::int64_t receptor) const override;
  void note_input(std::size_t, Signal, std::int64_t) override {}
  std::optional<Inputs> inputs() const override { return std::nullopt; }
  void receive(std::size_t neuron, const Arrival& arrival) override;
  void prepare(const RunSettings& settings) override;

 private:
  void append_own(const Pool& defaults) override;
  void set_own(std::size_t neuron, std::span<const Setting> settings, bool repeats) override;
  void commit_own() override;
  void roll_back_own(std::size_t committed_size) override;
  Value get_own(std::size_t neuron, const Field& field) const override;
  void advance_own(Step step, std::vector<std::uint32_t>& fired) override;
  void remember_own(std::size_t neuron) override { first_.push_back({copy_of(nodes_[neuron].get())}); }
  void restore_own(std::size_t neuron) override;

  /// A copy that knows the pool's grid, which `set_status` may need.
  std::unique_ptr<Node> copy_of(const Node* node) const;

  std::shared_ptr<const Model> model_;
  std::vector<std::unique_ptr<Node>> nodes_;
  std::vector<std::pair<std::size_t, std::unique_ptr<Node>>> replaced_;

  /// A `Node` does not tell its parameters from its state, so all that cannot be recorded counts as a parameter.
  struct First {
    std::unique_ptr<Node> node;
    Dictionary parameters_set_since;
  };
  std::vector<First> first_;
  std::vector<std::pair<std::size_t, Dictionary>> uncommitted_parameters_;
};

}  // namespace nestling
