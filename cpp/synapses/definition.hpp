#pragma once

#include <memory>
#include <span>
#include <string>

#include "nestling/core/catalog.hpp"
#include "nestling/core/fields.hpp"
#include "nestling/core/random.hpp"
#include "nestling/neurons/spike_history.hpp"
#include "nestling/synapses/projection.hpp"

namespace nestling {

/// What the synapses of a row pass on of one spike: `factor` times a weight for each.
struct Efficacy {
  double factor = 1.0;
  /// One for each synapse of the row, or null for the stored weights. Valid until the next spike.
  const double* weights = nullptr;
  /// Whether a weight may be NaN, which means that the synapse did not transmit.
  bool may_fail = false;
};

struct SpikeContext {
  Step step;  ///< Of emission; the spike's time is the end of this step.
  TimeGrid grid;
  Seed seed;
  /// Indexed by `Projection::targets`. Null unless the model `reads_history`.
  const SpikeHistory* histories;
};

/// Applies a model's dynamics. Each thread has its own for each model, so it may keep tables and scratch space.
class Plasticity {
 public:
  virtual ~Plasticity() = default;
  /// Updates the row for a spike of its source. How finely the columns are stored must not change any bit.
  virtual Efficacy transmit(Projection& projection, Row row, const SpikeContext& context) = 0;
};

/// A synapse model with its types erased.
struct SynapseDefinition {
  std::string name;
  std::string summary;
  /// Field `i` is column `i` of a projection, and the first is "weight". All are stored as doubles.
  /// A field whose role is `common` is set only through the model's defaults. One whose initial value is a
  /// `Parameter` is drawn for each new synapse.
  FieldTable fields;
  /// Checks the rules between fields, given a value for each. May be null.
  void (*validate)(const double* values) = nullptr;
  /// Null for a static synapse, the only kind that generators and multimeters can use.
  std::unique_ptr<Plasticity> (*make_plasticity)() = nullptr;
  /// Whether the model reads its target's spikes. If so, its fields begin with those of `SpikeTiming`.
  bool reads_history = false;
  /// NEST leaves the key "sizeof" out of the status of some models.
  bool lists_sizeof = true;
};

/// `const BuiltinSynapse registration{"name", function};` adds a model, and its `_hpc` and `_lbl` forms.
using BuiltinSynapse = Catalog<SynapseDefinition>;

}  // namespace nestling
