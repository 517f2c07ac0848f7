#pragma once

#include "nestling/core/dictionary.hpp"

namespace nestling {

/// The field tables of the built-in models, for the model reference: for each of "neurons", "synapses" and
/// "devices", each model's "summary" and "fields"; and under "common", the fields that every neuron has.
Dictionary describe_builtin_models();

}  // namespace nestling
