#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf_exp.hpp"

namespace nestling {
namespace {

struct IafPscExp {
  static constexpr const char* summary =
      "Leaky integrate-and-fire neuron with exponential synaptic currents and optional escape noise. "
      "A current at `receptor_type` 1 is filtered by the excitatory synapse.";
  static constexpr Inputs inputs = Inputs::by_sign;
  static constexpr int current_ports = 2;

  struct Parameters : iaf::Parameters {
    double rho, delta;
  };
  template <class Real>
  using State = iaf::ExpState<Real>;
  template <class Real>
  struct Constants {
    iaf::ExpMembrane<Real> membrane;
    Real silent_below;
    iaf::Threshold<Real> threshold;
    Real is_noisy, log2_chance_at_threshold, log2_chance_per_mV;
  };

  static FieldTable fields() {
    const FieldTable own{
        parameter("rho", &Parameters::rho, 0.01, "1/s", non_negative, "Firing rate at threshold, if `delta` is not 0"),
        parameter("delta", &Parameters::delta, 0.0, "mV", non_negative_or_infinite,
                  "Rise of the potential that multiplies the firing rate by e; 0 for a hard threshold"),
    };
    return iaf::fields() + iaf::exp_fields() + own;
  }

  static void validate(const Parameters& p) { iaf::validate(p); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const auto threshold = iaf::threshold(p, grid);
    const bool is_noisy = p.delta > 1e-10;
    return {.membrane = iaf::exp_membrane(p, grid),
            .silent_below = is_noisy ? -infinity : threshold.V_th,
            .threshold = threshold,
            .is_noisy = is_noisy ? 1.0 : 0.0,
            .log2_chance_at_threshold = std::log2(p.rho * grid.resolution() * 1e-3),
            .log2_chance_per_mV = is_noisy ? std::numbers::log2e / p.delta : 0.0};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscExp, Real>& io) {
    iaf::evolve(s, k.membrane.next_potential(s, io.current()));
    Real I_ex = s.I_ex * k.membrane.ex.decay;
    if (io.takes_current()) I_ex += (1.0 - k.membrane.ex.decay) * io.current(1);
    s.I_ex = I_ex + io.spikes(0);
    k.membrane.in.advance(s.I_in, io.spikes(1));

    auto fires = reaches(s.V, k.silent_below);
    if (!any(fires)) [[likely]]
      return;
    if (const auto noisy = k.is_noisy != 0.0; any(noisy)) {
      require_finite(io, noisy, s.V);
      // As in NEST, the noise does not pause while the potential is clamped.
      const Real log2_chance = k.log2_chance_at_threshold + k.log2_chance_per_mV * (s.V - k.threshold.V_th);
      const Real draw = io.uniform();
      auto escapes = noisy & !surely_exceeds_power_of_two(draw, log2_chance);
      if (any(escapes)) escapes = escapes & (draw < exp(log2_chance * std::numbers::ln2));
      fires = (fires & !noisy) | escapes;
    }
    k.threshold.fire(fires, s, io);
  }
};

const BuiltinNeuron registration{"iaf_psc_exp", define_builtin<IafPscExp>};

}  // namespace
}  // namespace nestling
