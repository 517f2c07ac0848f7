#pragma once

#include "nestling/core/catalog.hpp"
#include "nestling/core/wide_lanes.hpp"
#include "nestling/neurons/model.hpp"

namespace nestling {

/// `const BuiltinNeuron registration{"name", define_builtin<Model>};` adds a model to every kernel.
using BuiltinNeuron = Catalog<NeuronDefinition>;

/// `define<Model>`, with a step that is compiled for AVX-512 too.
template <class Model>
NeuronDefinition define_builtin(std::string_view name) {
  NeuronDefinition definition = define<Model>(name);
#if defined(NESTLING_AVX512)
  definition.advance = [](const StepContext& context) {
    if (!suits_wide_lanes(context.blocks * block_size)) return detail::advance<Model>(context);
    out_of_line<Lanes<8>>([&context] { detail::advance_in<Model, Lanes<8>>(context); });
  };
#endif
  return definition;
}

}  // namespace nestling
