#pragma once

#include <vector>

#include "nestling/neurons/definition.hpp"
#include "nestling/node_api/node.hpp"
#include "nestling/version.hpp"

namespace nestling {

/// The models that a shared library offers.
struct Module {
  void add(NeuronDefinition model) { neurons.push_back(std::move(model)); }
  void add(NodeDefinition model) { nodes.push_back(std::move(model)); }

  std::vector<NeuronDefinition> neurons;
  std::vector<NodeDefinition> nodes;
};

}  // namespace nestling

#if defined(_LIBCPP_VERSION)
#define NESTLING_STANDARD_LIBRARY "libc++"
#elif defined(_GLIBCXX_DEBUG)
#define NESTLING_STANDARD_LIBRARY "libstdc++ in debug mode"
#elif _GLIBCXX_USE_CXX11_ABI
#define NESTLING_STANDARD_LIBRARY "libstdc++"
#else
#define NESTLING_STANDARD_LIBRARY "libstdc++ in its old ABI"
#endif

// `Kernel::install` looks for this text in the file before it loads it. The label must never change.
#define NESTLING_MODULE_LABEL "This nestling module was built for: "
#define NESTLING_MODULE_TARGET "nestling " NESTLING_VERSION_STRING " with " NESTLING_STANDARD_LIBRARY

/// Opens the function that `Kernel::install` calls: `NESTLING_MODULE(models) { models.add(define<Mine>("mine")); }`
// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a parameter
#define NESTLING_MODULE(models)                                                           \
  extern "C" __attribute__((visibility("default"))) const char nestling_module_target[] = \
      NESTLING_MODULE_LABEL NESTLING_MODULE_TARGET;                                       \
  extern "C" __attribute__((visibility("default"))) void nestling_module(::nestling::Module& models)
// NOLINTEND(bugprone-macro-parentheses)
