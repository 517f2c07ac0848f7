#include "nestling/synapses/decay.hpp"
#include "nestling/synapses/random_rule.hpp"

namespace nestling {
namespace {

/// Sites release and refill independently, after Fuhrmann et al. (2002). On average this is a tsodyks2_synapse.
struct QuantalStp {
  using Rule = RandomRule<3>;
  double weight, identity, a, n, U, tau_rec, tau_fac, u, t_lastspike, spikes_seen;

  static FieldTable fields() {
    using S = QuantalStp;
    constexpr Range sites{0, 2147483647, false, "between 0 and 2147483647"};
    return {
        weight_field(),
        SynapseDraws::identity_field(),
        state("a", &S::a, 1, "", sites, "Number of sites that are ready to release"),
        detail::make_field("n", Field::Role::parameter, Field::Type::integer, offsetof(S, n), 1, "", sites,
                           "Number of release sites, each of which contributes the weight"),
        parameter("U", &S::U, 0.5, "", unit_interval, "Release probability at rest"),
        parameter("tau_rec", &S::tau_rec, 800.0, "ms", positive_or_infinite, "Mean time that a site takes to refill"),
        parameter("tau_fac", &S::tau_fac, 0.0, "ms", non_negative_or_infinite, "Time constant of facilitation"),
        state("u", &S::u, 0.5, "", unit_interval, "Release probability of the last spike, or of the first to come"),
        last_spike_field(&S::t_lastspike, -1.0),
        internal("spikes_seen", &S::spikes_seen, "Number of presynaptic spikes"),
    };
  }

  void release(const SynapseRun& run, const SynapseDraws& draws, double* weights) {
    double refills = 0.0;
    if (t_lastspike >= 0) {
      const double elapsed = run.ms_since(t_lastspike);
      refills = 1.0 - decay(elapsed, tau_rec);
      u = U + u * (1.0 - U) * decay(elapsed, tau_fac < 1e-10 ? 0.0 : tau_fac);
    }
    t_lastspike = static_cast<double>(run.stamp());
    double* ready = run.writable(offsetof(QuantalStp, a) / sizeof(double));
    for (std::uint32_t i = run.begin; i < run.end; ++i) {
      ready[i] += draws.binomial(i, 0, n - ready[i], refills);
      const double released = draws.binomial(i, 1, ready[i], u);
      ready[i] -= released;
      *weights++ = released > 0 ? released * run.weight(i) : Rule::failure;
    }
  }
};

const BuiltinSynapse registration{"quantal_stp_synapse", [](std::string_view name) {
                                    return without_sizeof(define_synapse<QuantalStp>(
                                        name, "Short-term plasticity with random release from a number of sites."));
                                  }};

}  // namespace
}  // namespace nestling
