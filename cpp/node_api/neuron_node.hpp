#pragma once

#include "nestling/node_api/node.hpp"

namespace nestling {

struct NeuronDefinition;
class Population;

/// One neuron of a model that is written as a field table and a step. It runs the very code that a kernel runs.
/// A call that throws an `Error` has changed nothing, unless the model failed in `update`.
class NeuronNode : public Node {
 public:
  /// A neuron of the built-in model of that name.
  explicit NeuronNode(std::string_view model, const Dictionary& values = {}, const NodeContext& context = {});
  /// `model` must outlive the neuron.
  explicit NeuronNode(const NeuronDefinition& model, const Dictionary& values = {}, const NodeContext& context = {});
  explicit NeuronNode(NeuronDefinition&& model, const Dictionary& values = {}, const NodeContext& = {}) = delete;
  NeuronNode(const NeuronNode& other);
  NeuronNode& operator=(const NeuronNode& other);
  ~NeuronNode() override;

  static Texts builtin_models();
  const NeuronDefinition& definition() const { return *model_; }
  /// The step that comes next.
  Step now() const { return now_; }

  void get_status(Dictionary& status) const override;
  void set_status(const Dictionary& values) override;
  /// `update` calls this itself if anything has changed.
  void pre_run_hook() override;
  /// `origin + from` must be `now()`.
  void update(Step origin, Step from, Step to) override;

  bool accepts(Signal signal, std::int64_t receptor) const override;
  using Node::handle;
  void handle(const SpikeEvent& event) override;
  void handle(const CurrentEvent& event) override;
  double sample(std::string_view recordable) const override;

  /// Moves the clock to `context.start`. Input that was due earlier is lost, and all input if the clock goes back.
  void set_context(const NodeContext& context) override;

 private:
  /// Takes the parameters and state of the one neuron in `source`.
  void adopt(const Population& source, const NodeContext& context);
  void take_step();

  const NeuronDefinition* model_;
  std::unique_ptr<Population> neuron_;
  std::vector<InputBuffer> spikes_;    // By channel.
  std::vector<InputBuffer> currents_;  // By receptor.
  std::vector<Spike> fired_;
  Step now_ = 0;
  bool is_prepared_ = false;
  bool has_started_ = false;
};

}  // namespace nestling
