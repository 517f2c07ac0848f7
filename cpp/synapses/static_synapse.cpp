#include "nestling/synapses/definition.hpp"

namespace nestling {
namespace {

SynapseDefinition define_static(std::string_view name, Field::Role role, const char* summary) {
  const Field weight = detail::make_field("weight", role, Field::Type::real, 0, 1.0, "", finite,
                                          "Weight, in the unit of the target's input");
  return {.name = std::string(name), .summary = summary, .fields = {weight}};
}

const BuiltinSynapse individual{"static_synapse", [](std::string_view name) {
                                  return define_static(name, Field::Role::parameter,
                                                       "Passes on each spike with a fixed weight and delay.");
                                }};
const BuiltinSynapse homogeneous{"static_synapse_hom_w", [](std::string_view name) {
                                   return define_static(name, Field::Role::common,
                                                        "A static synapse whose weight is the model's default.");
                                 }};

}  // namespace
}  // namespace nestling
