#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {
namespace {

/// The all-to-all triplet rule of Pfister and Gerstner (2006).
struct TripletStdp : SpikeTiming {
  double tau_plus_triplet, Aplus, Aminus, Aplus_triplet, Aminus_triplet, Wmax, Kplus_triplet;

  static FieldTable fields() {
    using S = TripletStdp;
    return timing_fields(1.0, "tau_plus", 16.8) +
           FieldTable{
               parameter("tau_plus_triplet", &S::tau_plus_triplet, 101.0, "ms", non_negative_or_infinite,
                         "Time constant of the slow presynaptic trace"),
               parameter("Aplus", &S::Aplus, 5e-10, "", finite, "Potentiation by a pair"),
               parameter("Aminus", &S::Aminus, 7e-3, "", finite, "Depression by a pair"),
               parameter("Aplus_triplet", &S::Aplus_triplet, 6.2e-3, "", finite, "Potentiation by a triplet"),
               parameter("Aminus_triplet", &S::Aminus_triplet, 2.3e-4, "", finite, "Depression by a triplet"),
               parameter("Wmax", &S::Wmax, 100.0, "", unbounded, "Bound of the weight, with the weight's sign"),
               state("Kplus_triplet", &S::Kplus_triplet, 0.0, "", non_negative,
                     "Slow presynaptic trace just after the last spike"),
           };
  }

  void validate() const { require_sign_of_bound(weight, Wmax); }

  double at_post_spike(double w, double pre_trace, const PastSpike& post) const {
    const double earlier_spikes = post.triplet_trace - 1.0;
    return strengthened(w, pre_trace * (Aplus + Aplus_triplet * earlier_spikes), Wmax);
  }

  void fade(double elapsed) { Kplus_triplet *= decay(elapsed, tau_plus_triplet); }

  double at_pre_spike(double w, double post_trace) const {
    return weakened(w, post_trace * (Aminus + Aminus_triplet * Kplus_triplet), Wmax);
  }

  void note_spike() { Kplus_triplet += 1.0; }
};

const BuiltinSynapse registration{
    "stdp_triplet_synapse", [](std::string_view name) {
      return without_sizeof(define_synapse<TripletStdp>(
          name, "Plasticity driven by pairs and triplets of spikes, after Pfister and Gerstner (2006)."));
    }};

}  // namespace
}  // namespace nestling
