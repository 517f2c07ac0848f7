// Models that a user registers or installs.
#include <algorithm>

#include "nestling/kernel/state.hpp"
#include "nestling/neurons/population.hpp"
#include "nestling/node_api/module_file.hpp"
#include "nestling/node_api/node_pool.hpp"

namespace nestling {
namespace {

bool is_complete(const NeuronDefinition& model) { return model.copy_parameters && model.derive && model.advance; }

/// Adds all of the models, or none.
void add_models(Kernel::State& state, const Module& models) {
  Registry& registry = state.network.models;
  Texts names;
  const auto claim = [&](const std::string& name, bool complete) {
    if (name.empty() || !complete) throw BadParameter("a model must have a name and come from define or define_node");
    if (registry.find_node_model(name) || registry.find_synapse_model(name) ||
        std::find(names.begin(), names.end(), name) != names.end()) {
      throw NamingConflict("there is already a model ", nestling::quoted(name));
    }
    names.push_back(name);
  };
  std::vector<std::shared_ptr<const NeuronDefinition>> definitions;
  std::vector<std::unique_ptr<Pool>> defaults;
  for (const NeuronDefinition& model : models.neurons) {
    claim(model.name, is_complete(model));
    definitions.push_back(std::make_shared<NeuronDefinition>(model));
    defaults.push_back(Population::with_defaults(*definitions.back(), state.environment().grid));
  }
  for (const NodeDefinition& model : models.nodes) {
    claim(model.name, model.copy != nullptr);
    defaults.push_back(NodePool::with_defaults(model, state.environment().grid));
  }
  state.user_code.definitions.insert(state.user_code.definitions.end(), definitions.begin(), definitions.end());
  for (std::size_t i = 0; i < names.size(); ++i) registry.add_neuron_model(names[i], std::move(defaults[i]));
}

}  // namespace

void Kernel::register_model(const NeuronDefinition& model) { add_models(*state_, {.neurons = {model}}); }

void Kernel::register_model(const NodeDefinition& model) { add_models(*state_, {.nodes = {model}}); }

void Kernel::install(std::string_view module) {
  in_context([&] { return join("Install(", nestling::quoted(module), ")"); },
             [&] {
               UserCode& code = state_->user_code;
               if (size() > 0) {
                 throw KernelException("modules must be installed before nodes are created; call ResetKernel first");
               }
               if (std::find(code.module_names.begin(), code.module_names.end(), module) != code.module_names.end()) {
                 throw DynamicModuleManagementError("the module is loaded already");
               }
               const LoadedModule loaded = load_module(module);
               add_models(*state_, loaded.models);
               code.libraries.push_back(loaded.library);
               code.module_names.emplace_back(module);
             });
}

}  // namespace nestling
