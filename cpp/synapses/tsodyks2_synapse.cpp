#include "nestling/synapses/short_term_rule.hpp"

namespace nestling {
namespace {

/// Resources are either available or recovering, after Tsodyks and Markram (1997) and Fuhrmann et al. (2002).
struct Tsodyks2 {
  using Rule = ShortTermRule;
  double weight, U, tau_rec, tau_fac, x, u, t_lastspike;

  static FieldTable fields() {
    using S = Tsodyks2;
    return {
        weight_field(),
        parameter("U", &S::U, 0.5, "", unit_interval, "Release probability at rest"),
        parameter("tau_rec", &S::tau_rec, 800.0, "ms", positive_or_infinite, "Time constant of recovery"),
        parameter("tau_fac", &S::tau_fac, 0.0, "ms", non_negative_or_infinite, "Time constant of facilitation"),
        state("x", &S::x, 1.0, "", finite, "Share of the resources that the last spike found, or the first will"),
        state("u", &S::u, 0.5, "", unit_interval, "Release probability of the last spike, or of the first to come"),
        last_spike_field(&S::t_lastspike, -1.0),
    };
  }

  double release(double elapsed) {
    if (t_lastspike >= 0) {
      x = 1.0 + (x - x * u - 1.0) * decay(elapsed, tau_rec);
      u = U + u * (1.0 - U) * decay(elapsed, tau_fac);
    }
    return x * u;
  }
};

const BuiltinSynapse registration{"tsodyks2_synapse", [](std::string_view name) {
                                    return define_synapse<Tsodyks2>(
                                        name,
                                        "Short-term depression and facilitation that suit any postsynaptic response.");
                                  }};

}  // namespace
}  // namespace nestling
