#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "nestling/devices/device.hpp"
#include "nestling/neurons/pool.hpp"
#include "nestling/synapses/definition.hpp"

namespace nestling {

/// A named model of nodes. Its defaults are either `neuron` or `device`.
struct NodeModel {
  std::string name;
  std::string original;  ///< The built-in or installed model that it was copied from, or its own name.
  std::unique_ptr<Pool> neuron;
  std::unique_ptr<Device> device;
  Signal signal = Signal::spikes;
};

struct SynapseModel {
  std::string name;
  std::string original;
  const SynapseDefinition* definition = nullptr;
  bool only_receptor_zero = false;  ///< As for NEST's `_hpc` forms.
  std::vector<double> defaults;     ///< One for each field.
  std::optional<double> delay;      ///< ms. Unless set, 1 ms rounded up to the grid.
  std::int64_t receptor = 0;
  NodeId weight_recorder = 0;
  std::int64_t connections = 0;  ///< On this rank.

  const FieldTable& fields() const { return definition->fields; }
  std::size_t column_of(const Field& field) const { return static_cast<std::size_t>(&field - fields().begin()); }
  double default_delay(TimeGrid grid) const { return delay ? *delay : grid.to_ms(grid.steps(1.0)); }
};

/// The models that one kernel knows. A model's index never changes: built-in ones by name, then the rest in order.
class Registry {
 public:
  explicit Registry(TimeGrid grid);

  std::optional<std::uint32_t> find_node_model(std::string_view name) const;
  std::optional<std::uint32_t> find_synapse_model(std::string_view name) const;
  // These throw, telling a typo from a model of NEST that nestling lacks.
  std::uint32_t node_model(std::string_view name) const;
  std::uint32_t synapse_model(std::string_view name) const;
  [[noreturn]] void throw_unknown(std::string_view kind, std::string_view name) const;

  // These throw NewModelNameExists if the name is taken.
  void add_neuron_model(std::string_view name, std::unique_ptr<Pool> defaults);
  void copy_node_model(std::uint32_t existing, std::string_view name);
  void copy_synapse_model(std::uint32_t existing, std::string_view name);

  std::deque<NodeModel> nodes;
  std::deque<SynapseModel> synapses;

 private:
  void require_free(std::string_view name) const;
};

}  // namespace nestling
