#pragma once

#include "nestling/synapses/decay.hpp"
#include "nestling/synapses/model.hpp"

namespace nestling {

/// For synapses that scale a fixed weight by a factor that depends on the source's spikes alone. The model has
/// `t_lastspike`, and `double release(double elapsed_ms)`, which advances its state and returns the factor.
class ShortTermRule {
 public:
  static constexpr std::size_t own_fields = 1;
  static constexpr bool reads_history = false;

  template <class Model>
  Efficacy apply(Model& model, const SynapseRun& run) {
    const double factor = model.release(run.ms_since(model.t_lastspike));
    model.t_lastspike = static_cast<double>(run.stamp());
    if (run.end - run.begin == run.row.size()) return {.factor = factor};
    if (weights_.size() < run.row.size()) weights_.resize(run.row.size());
    for (std::uint32_t i = run.begin; i < run.end; ++i) weights_[i - run.row.begin] = factor * run.weight(i);
    return {.weights = weights_.data()};
  }

 private:
  std::vector<double> weights_;
};

}  // namespace nestling
