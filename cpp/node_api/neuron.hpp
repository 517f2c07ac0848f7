#pragma once

#include "nestling/neurons/model.hpp"
#include "nestling/node_api/neuron_node.hpp"

namespace nestling {

/// One neuron of your own model, which is written as "nestling/neurons/model.hpp" describes.
template <class Model>
class Neuron : public NeuronNode {
 public:
  explicit Neuron(const Dictionary& values = {}, const NodeContext& context = {})
      : NeuronNode(shared_definition(), values, context) {}

 private:
  static const NeuronDefinition& shared_definition() {
    static const NeuronDefinition model = define<Model>("Neuron");
    return model;
  }
};

}  // namespace nestling
