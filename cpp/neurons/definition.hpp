#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestling/core/fields.hpp"
#include "nestling/core/random.hpp"

namespace nestling {

/// How a model sorts the spikes that it receives into channels.
enum class Inputs : std::uint8_t {
  summed,       ///< One channel holds the sum of weights.
  by_sign,      ///< Channel 0 sums the positive weights, channel 1 the negative ones.
  by_receptor,  ///< Channel `r - 1` sums receptor `r`. There is a receptor for each term.
  counted,      ///< One channel counts the spikes at receptor 0. Receptor 1 drops them.
};

/// How steps of an adaptive solver that need subdividing are taken.
enum class OdeSolver : std::uint8_t { gsl, simd };

/// A key that a caller sets, and the field that it names.
struct Setting {
  const Field* field;
  const Value* value;
};

/// The keys of one call to `set`.
struct Given {
  std::span<const Setting> settings;
  const Value* find(std::string_view key) const {
    for (const Setting& setting : settings) {
      if (setting.field->name == key) return setting.value;
    }
    return nullptr;
  }
  bool contains(std::string_view key) const { return find(key) != nullptr; }
};

/// All that one step of a population works on. Each array has `block_size` lanes for each block.
struct StepContext {
  std::size_t blocks;
  double* state;             ///< For each block, the state and then each term's state.
  std::size_t state_stride;  ///< Doubles from one block to the next.
  const double* const* constants;
  std::size_t terms;
  double* spikes;  ///< The step leaves these zero.
  std::size_t channels;
  const double* currents;  ///< Null if nothing sends a current.
  std::size_t channel_stride;
  const std::uint8_t* active;  ///< For each block, a bit for each lane that holds a neuron that is not frozen.
  const NodeId* ids;
  const std::uint32_t* random_words;  ///< Only for a model with `draws_each_step`.
  std::vector<std::uint32_t>* fired;
  Step step;
  TimeGrid grid;
  Seed seed;
  OdeSolver ode_solver;

  void fire(std::size_t block, unsigned lanes) const;
  /// Several spikes of one neuron that is not frozen. Throws NumericalInstability if they are absurdly many.
  void fire_repeatedly(std::size_t neuron, double count) const;
  /// Throws the error named `kind`, with the neuron's id and the time.
  [[noreturn]] void fail(std::size_t neuron, std::string_view kind, std::string_view cause) const;
};

/// A neuron model with its types erased, which is all that its hosts know of it. `define<Model>` makes one.
struct NeuronDefinition {
  std::string name;
  std::string summary;
  FieldTable fields;
  Inputs inputs = Inputs::summed;
  int current_ports = 1;
  bool draws_each_step = false;
  // In numbers for each neuron.
  std::size_t state_size = 0;
  std::size_t term_size = 0;
  std::size_t constants_size = 0;
  std::size_t term_constants_size = 0;

  /// A copy of `parameters`, or zeroed ones for null.
  std::shared_ptr<void> (*copy_parameters)(const void* parameters) = nullptr;
  std::size_t (*term_count)(const void* parameters) = nullptr;
  void (*amend)(const void* before, void* after, Given given) = nullptr;
  void (*validate)(const void* parameters) = nullptr;
  void (*adjust)(const void* before, const RawCell& after, Given given) = nullptr;
  void (*regrid)(const RawCell& cell) = nullptr;
  /// Writes the constants, then each term's.
  void (*derive)(const void* parameters, TimeGrid grid, double* constants) = nullptr;
  void (*advance)(const StepContext& context) = nullptr;
};

}  // namespace nestling
