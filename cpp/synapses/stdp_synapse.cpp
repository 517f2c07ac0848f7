#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {
namespace {

/// Pair-based plasticity whose steps shrink towards the bounds, after Guetig et al. (2003).
struct Stdp : SpikeTiming {
  double lambda, alpha, mu_plus, mu_minus, Wmax;

  static FieldTable fields() {
    using S = Stdp;
    return timing_fields(1.0, "tau_plus", 20.0) +
           FieldTable{
               parameter("lambda", &S::lambda, 0.01, "", finite, "Size of a potentiating step, as a share of Wmax"),
               parameter("alpha", &S::alpha, 1.0, "", finite, "Ratio of a depressing step to a potentiating one"),
               parameter("mu_plus", &S::mu_plus, 1.0, "", finite,
                         "Exponent of potentiation: 0 is additive, 1 multiplicative"),
               parameter("mu_minus", &S::mu_minus, 1.0, "", finite, "Exponent of depression"),
               parameter("Wmax", &S::Wmax, 100.0, "", finite, "Bound of the weight, with the weight's sign"),
           };
  }

  void validate() const { require_sign_of_bound(weight, Wmax); }

  double at_post_spike(double w, double pre_trace, const PastSpike&) const {
    double share = w / Wmax;
    share += lambda * power(1.0 - share, mu_plus) * pre_trace;
    return share < 1.0 ? share * Wmax : Wmax;
  }

  double at_pre_spike(double w, double post_trace) const {
    double share = w / Wmax;
    share -= alpha * lambda * power(share, mu_minus) * post_trace;
    return share > 0.0 ? share * Wmax : 0.0;
  }
};

const BuiltinSynapse individual{
    "stdp_synapse", [](std::string_view name) {
      return define_synapse<Stdp>(name, "Pair-based spike-timing-dependent plasticity, after Guetig et al. (2003).");
    }};
const BuiltinSynapse homogeneous{
    "stdp_synapse_hom", [](std::string_view name) {
      auto definition = define_synapse<Stdp>(name, "An stdp_synapse whose parameters are the model's defaults.");
      definition.validate = nullptr;  // Wmax and the weights are set apart, so their signs may differ for a while.
      return with_common(std::move(definition), {"tau_plus", "lambda", "alpha", "mu_plus", "mu_minus", "Wmax"});
    }};

}  // namespace
}  // namespace nestling
