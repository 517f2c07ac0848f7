#pragma once

#include <memory>
#include <string_view>

#include "nestling/node_api/module.hpp"

namespace nestling {

/// A module in memory. Whatever is made from its models must be destroyed before `library` is.
struct LoadedModule {
  std::shared_ptr<void> library;
  Module models;
};

/// Finds, checks and loads the module of that name or path. Throws DynamicModuleManagementError.
LoadedModule load_module(std::string_view name);

}  // namespace nestling
