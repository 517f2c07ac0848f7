#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {
namespace {

/// Close spikes potentiate in either order, and every presynaptic spike depresses, after Vogels et al. (2011).
struct VogelsSprekeler : SpikeTiming {
  double eta, alpha, Wmax;

  static FieldTable fields() {
    using S = VogelsSprekeler;
    return timing_fields(0.5, "tau", 20.0) +
           FieldTable{
               parameter("eta", &S::eta, 0.001, "", finite, "Learning rate"),
               parameter("alpha", &S::alpha, 0.12, "", finite, "Depression at each presynaptic spike, in units of eta"),
               parameter("Wmax", &S::Wmax, 1.0, "", unbounded, "Bound of the weight, with the weight's sign"),
           };
  }

  void validate() const { require_sign_of_bound(weight, Wmax); }

  double at_post_spike(double w, double pre_trace, const PastSpike&) const {
    return strengthened(w, eta * pre_trace, Wmax);
  }

  double at_pre_spike(double w, double post_trace) const {
    return weakened(strengthened(w, eta * post_trace, Wmax), alpha * eta, Wmax);
  }
};

const BuiltinSynapse registration{"vogels_sprekeler_synapse", [](std::string_view name) {
                                    return define_synapse<VogelsSprekeler>(
                                        name,
                                        "Symmetric plasticity that balances inhibition, after Vogels et al. (2011).");
                                  }};

}  // namespace
}  // namespace nestling
