#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {
namespace {

/// Potentiation grows as a power of the weight and depression in proportion, after Morrison et al. (2007).
struct PowerLawStdp : SpikeTiming {
  double lambda, alpha, mu;

  static FieldTable fields() {
    using S = PowerLawStdp;
    return timing_fields(1.0, "tau_plus", 20.0) +
           FieldTable{
               parameter("tau_plus", &S::tau_plus, 20.0, "ms", positive_or_infinite,
                         "Time constant of the presynaptic trace"),
               parameter("lambda", &S::lambda, 0.1, "", finite, "Learning rate"),
               parameter("alpha", &S::alpha, 1.0, "", finite, "Scale of depression relative to potentiation"),
               parameter("mu", &S::mu, 0.4, "", finite, "Exponent of the weight in potentiation"),
           };
  }

  double at_post_spike(double w, double pre_trace, const PastSpike&) const {
    return w + lambda * power(w, mu) * pre_trace;
  }

  double at_pre_spike(double w, double post_trace) const {
    w -= lambda * alpha * w * post_trace;
    return w > 0.0 ? w : 0.0;
  }
};

const BuiltinSynapse registration{
    "stdp_pl_synapse_hom", [](std::string_view name) {
      return with_common(define_synapse<PowerLawStdp>(
                             name, "Power-law spike-timing-dependent plasticity, after Morrison et al. (2007)."),
                         {"tau_plus", "lambda", "alpha", "mu"});
    }};

}  // namespace
}  // namespace nestling
