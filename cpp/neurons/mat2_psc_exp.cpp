#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf.hpp"

namespace nestling {
namespace {

/// The multi-timescale adaptive threshold model of Kobayashi, Tsubo and Shinomoto (2009).
struct Mat2PscExp {
  static constexpr const char* summary =
      "Leaky integrator with exponential synaptic currents that is never reset; its threshold jumps at each spike "
      "and relaxes on two time scales.";
  static constexpr Inputs inputs = Inputs::by_sign;

  struct Parameters : iaf::Parameters {
    double tau_1, tau_2, alpha_1, alpha_2, omega;
  };
  template <class Real>
  struct State : iaf::State<Real> {
    Real I_ex, I_in, V_th_1, V_th_2;
  };
  template <class Real>
  struct Constants {
    Real decay_minus_one, gain, I_e;
    ExpCurrent<Real> ex, in;
    Real decay_1, decay_2, omega, alpha_1, alpha_2, refractory_steps;
  };

  static FieldTable fields() {
    using P = Parameters;
    using S = State<double>;
    const auto threshold = [](const Cell<Mat2PscExp>& cell) { return cell.p.omega + cell.s.V_th_1 + cell.s.V_th_2; };
    const FieldTable own{
        parameter("t_ref", &P::t_ref, 2.0, "ms", positive_or_infinite, "Time after a spike in which there is no other"),
        parameter("tau_1", &P::tau_1, 10.0, "ms", positive_or_infinite, "Time constant of the threshold's first part"),
        parameter("tau_2", &P::tau_2, 200.0, "ms", positive_or_infinite, "Time constant of its second part"),
        parameter("alpha_1", &P::alpha_1, 37.0, "mV", finite, "Jump of the first part at a spike"),
        parameter("alpha_2", &P::alpha_2, 2.0, "mV", finite, "Jump of the second part at a spike"),
        parameter("omega", &P::omega, -51.0, "mV", unbounded, "Threshold at rest"),
        state("V_th_alpha_1", &S::V_th_1, 0.0, "mV", finite, "First part of the threshold"),
        state("V_th_alpha_2", &S::V_th_2, 0.0, "mV", finite, "Second part of the threshold"),
        computed<Mat2PscExp>("V_th", threshold, "mV", "Threshold: `omega` and both parts").recordable(),
        internal("I_syn_ex", &S::I_ex, "Excitatory current"),
        internal("I_syn_in", &S::I_in, "Inhibitory current"),
    };
    return iaf::membrane_fields(5.0, 100.0) + iaf::synapse_fields(1.0, 3.0) + own;
  }

  static void validate(const Parameters& p) {
    iaf::require_distinct_from_membrane("tau_syn_ex", p.tau_syn_ex, p);
    iaf::require_distinct_from_membrane("tau_syn_in", p.tau_syn_in, p);
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak = p.leak(grid);
    return {.decay_minus_one = std::expm1(-leak.h / p.tau_m),
            .gain = leak.gain_as_alpha(),
            .I_e = p.I_e,
            .ex = exp_current(p.tau_syn_ex, leak),
            .in = exp_current(p.tau_syn_in, leak),
            .decay_1 = std::exp(-leak.h / p.tau_1),
            .decay_2 = std::exp(-leak.h / p.tau_2),
            .omega = p.omega - p.E_L,
            .alpha_1 = p.alpha_1,
            .alpha_2 = p.alpha_2,
            .refractory_steps = step_count(p.t_ref, grid)};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<Mat2PscExp, Real>& io) {
    s.V = s.V * k.decay_minus_one + s.V + k.ex.drive(s.I_ex) + k.in.drive(s.I_in) + (k.I_e + io.current()) * k.gain;
    s.V_th_1 *= k.decay_1;
    s.V_th_2 *= k.decay_2;
    k.ex.advance(s.I_ex, io.spikes(0));
    k.in.advance(s.I_in, io.spikes(1));
    const auto refractory = count_down(s.refractory_steps);
    if (const auto fires = reaches(s.V, k.omega + s.V_th_2 + s.V_th_1) & !refractory; any(fires)) [[unlikely]] {
      require_finite(io, fires, s.V);
      s.refractory_steps = select(fires, k.refractory_steps, s.refractory_steps);
      s.V_th_1 = select(fires, s.V_th_1 + k.alpha_1, s.V_th_1);
      s.V_th_2 = select(fires, s.V_th_2 + k.alpha_2, s.V_th_2);
      io.fire(fires);
    }
  }
};

const BuiltinNeuron registration{"mat2_psc_exp", define_builtin<Mat2PscExp>};

}  // namespace
}  // namespace nestling
