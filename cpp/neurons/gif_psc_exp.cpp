#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf.hpp"

namespace nestling {
namespace {

/// The generalised integrate-and-fire model of Mensi et al. (2012) and Pozzorini et al. (2015).
struct GifPscExp {
  static constexpr const char* summary =
      "Integrate-and-fire neuron with escape noise, exponential synaptic currents, and a current and a moving "
      "threshold that its own spikes trigger.";
  static constexpr Inputs inputs = Inputs::by_sign;
  static constexpr bool draws_each_step = true;

  struct Parameters {
    double g_L, C_m, E_L, I_e, V_reset, t_ref, V_T_star, Delta_V, lambda_0, tau_syn_ex, tau_syn_in;
    Reals tau_stc, q_stc, tau_sfa, q_sfa;
  };
  template <class Real>
  struct State {
    Real V, refractory_steps, I_ex, I_in, I_stc, E_sfa;
  };
  /// One kernel of each kind. The shorter list is padded with zeros.
  template <class Real>
  struct Term {
    Real I_stc, E_sfa;
  };
  template <class Real>
  struct Constants {
    Real decay, gain, rest_drive, I_e;
    ExpCurrent<Real> ex, in;
    Real V_T_star, log2_hazard_at_threshold, log2_hazard_per_mV, V_reset, refractory_steps;
  };
  template <class Real>
  struct TermConstants {
    Real decay_stc, decay_sfa, q_stc, q_sfa;
  };

  static FieldTable fields() {
    using P = Parameters;
    using S = State<double>;
    return {
        parameter("g_L", &P::g_L, 4.0, "nS", positive, "Leak conductance"),
        parameter("C_m", &P::C_m, 80.0, "pF", positive_or_infinite, "Membrane capacitance"),
        parameter("E_L", &P::E_L, -70.0, "mV", finite, "Resting potential"),
        parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
        parameter("V_reset", &P::V_reset, -55.0, "mV", finite, "Potential during the refractory period"),
        parameter("t_ref", &P::t_ref, 4.0, "ms", non_negative_or_infinite, "Refractory period"),
        parameter("V_T_star", &P::V_T_star, -35.0, "mV", unbounded, "Threshold at rest"),
        parameter("Delta_V", &P::Delta_V, 0.5, "mV", positive_or_infinite,
                  "Rise of the potential that multiplies the firing rate by e"),
        parameter("lambda_0", &P::lambda_0, 1.0, "1/s", non_negative, "Firing rate at threshold"),
        parameter("tau_syn_ex", &P::tau_syn_ex, 2.0, "ms", positive_or_infinite,
                  "Time constant of the excitatory current"),
        parameter("tau_syn_in", &P::tau_syn_in, 2.0, "ms", positive_or_infinite,
                  "Time constant of the inhibitory current"),
        parameter("tau_stc", &P::tau_stc, Reals{}, "ms", positive_or_infinite,
                  "Time constants of the parts of `I_stc`"),
        parameter("q_stc", &P::q_stc, Reals{}, "pA", finite, "Jumps of the parts of `I_stc` at a spike"),
        parameter("tau_sfa", &P::tau_sfa, Reals{}, "ms", positive_or_infinite,
                  "Time constants of the parts of `E_sfa`"),
        parameter("q_sfa", &P::q_sfa, Reals{}, "mV", finite, "Jumps of the parts of `E_sfa` at a spike"),
        state("V_m", &S::V, -70.0, "mV", finite, "Membrane potential").recordable(),
        state("I_stc", &S::I_stc, 0.0, "pA", unbounded, "Spike-triggered outward current").read_only().recordable(),
        state("E_sfa", &S::E_sfa, 0.0, "mV", unbounded, "Threshold in the last step").read_only().recordable(),
        iaf::synaptic_current("I_syn_ex", &S::I_ex, "Excitatory current"),
        iaf::synaptic_current("I_syn_in", &S::I_in, "Inhibitory current"),
        internal("refractory_steps", &S::refractory_steps, "Steps of the refractory period still to come"),
        term_state("I_stc_", &Term<double>::I_stc, "pA", "One part of `I_stc`"),
        term_state("E_sfa_", &Term<double>::E_sfa, "mV", "One part of `E_sfa`"),
    };
  }

  static void validate(const Parameters& p) {
    require_same_length("tau_stc", p.tau_stc.size(), "q_stc", p.q_stc.size());
    require_same_length("tau_sfa", p.tau_sfa.size(), "q_sfa", p.q_sfa.size());
  }

  static void adjust(const Parameters&, const Cell<GifPscExp>& cell, Given) {
    for (std::size_t i = cell.p.tau_stc.size(); i < cell.term_count; ++i) cell.term(i).I_stc = 0;
    for (std::size_t i = cell.p.tau_sfa.size(); i < cell.term_count; ++i) cell.term(i).E_sfa = 0;
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak{p.C_m / p.g_L, p.C_m, grid.resolution()};
    return {.decay = leak.decay(),
            .gain = leak.gain_as_alpha(),
            .rest_drive = -std::expm1(-leak.h / leak.tau_m) * p.E_L,
            .I_e = p.I_e,
            .ex = exp_current(p.tau_syn_ex, leak),
            .in = exp_current(p.tau_syn_in, leak),
            .V_T_star = p.V_T_star,
            .log2_hazard_at_threshold = std::log2(p.lambda_0 * leak.h * 1e-3),
            .log2_hazard_per_mV = std::numbers::log2e / p.Delta_V,
            .V_reset = p.V_reset,
            .refractory_steps = step_count(p.t_ref, grid)};
  }
  static std::size_t term_count(const Parameters& p) { return std::max(p.tau_stc.size(), p.tau_sfa.size()); }
  static TermConstants<double> derive_term(const Parameters& p, TimeGrid grid, std::size_t term) {
    const auto decay = [&](const Reals& tau) {
      return term < tau.size() ? std::exp(-grid.resolution() / tau[term]) : 0;
    };
    const auto jump = [&](const Reals& q) { return term < q.size() ? q[term] : 0; };
    return {decay(p.tau_stc), decay(p.tau_sfa), jump(p.q_stc), jump(p.q_sfa)};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<GifPscExp, Real>& io) {
    Real I_stc = 0.0;
    Real E_sfa = k.V_T_star;
    for (std::size_t i = 0; i < io.term_count(); ++i) {
      Term<Real>& term = io.term(i);
      I_stc += term.I_stc;
      E_sfa += term.E_sfa;
      term.I_stc *= io.term_constants(i).decay_stc;
      term.E_sfa *= io.term_constants(i).decay_sfa;
    }
    s.I_stc = I_stc;
    s.E_sfa = E_sfa;
    // Unlike the iaf models, this one lets a spike drive the potential in the very step at whose end it arrives.
    k.ex.advance(s.I_ex, io.spikes(0));
    k.in.advance(s.I_in, io.spikes(1));
    const auto refractory = count_down(s.refractory_steps);
    s.V = select(refractory, k.V_reset,
                 k.gain * (io.current() + k.I_e - I_stc) + k.decay * s.V + k.rest_drive + k.ex.drive(s.I_ex) +
                     k.in.drive(s.I_in));

    const Real log2_hazard = k.log2_hazard_at_threshold + k.log2_hazard_per_mV * (s.V - E_sfa);
    const Real draw = io.uniform();
    const auto candidates = !(refractory | surely_exceeds_power_of_two(draw, log2_hazard));
    if (!any(candidates)) [[likely]]
      return;
    require_finite(io, candidates, s.V);
    for_each_lane(io.lanes(candidates), [&](int lane) {
      if (!(draw[lane] < -std::expm1(-std::exp2(log2_hazard[lane])))) return;
      for (std::size_t i = 0; i < io.term_count(); ++i) {
        io.term(i).I_stc[lane] += io.term_constants(i).q_stc[lane];
        io.term(i).E_sfa[lane] += io.term_constants(i).q_sfa[lane];
      }
      s.refractory_steps[lane] = k.refractory_steps[lane];
      io.fire(lane);
    });
  }
};

const BuiltinNeuron registration{"gif_psc_exp", define_builtin<GifPscExp>};

}  // namespace
}  // namespace nestling
