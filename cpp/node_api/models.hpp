#pragma once

#include "nestling/node_api/neuron_node.hpp"

/// The core models as classes, under NEST's names. `NeuronNode("name")` makes any other built-in model.
namespace nestling::nodes {

#define NESTLING_NODE_CLASS(model)                                                 \
  struct model : NeuronNode {                                                      \
    explicit model(const Dictionary& values = {}, const NodeContext& context = {}) \
        : NeuronNode(#model, values, context) {}                                   \
  }

NESTLING_NODE_CLASS(iaf_psc_delta);
NESTLING_NODE_CLASS(iaf_psc_delta_nestml);
NESTLING_NODE_CLASS(iaf_psc_delta_fixed_timestep_neuron);
NESTLING_NODE_CLASS(iaf_psc_exp_htum);
NESTLING_NODE_CLASS(aeif_psc_delta);
NESTLING_NODE_CLASS(pp_psc_delta);

#undef NESTLING_NODE_CLASS

}  // namespace nestling::nodes
