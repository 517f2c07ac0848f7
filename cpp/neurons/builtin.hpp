#pragma once

#include "nestling/core/catalog.hpp"
#include "nestling/neurons/model.hpp"

namespace nestling {

/// `const BuiltinNeuron registration{"name", define<Model>};` adds a model to every kernel.
using BuiltinNeuron = Catalog<NeuronDefinition>;

}  // namespace nestling
