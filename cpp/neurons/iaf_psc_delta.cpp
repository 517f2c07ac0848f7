#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

/// Integrated exactly, after Rotter and Diesmann (1999).
struct IafPscDelta {
  static constexpr const char* summary = "Leaky integrate-and-fire neuron whose potential jumps at each input spike.";
  static constexpr Inputs inputs = Inputs::summed;

  struct Parameters {
    double tau_m, C_m, t_ref, E_L, I_e, V_th, V_reset, V_min;
    bool refractory_input;
  };
  // Potentials are relative to E_L in the state and the constants.
  template <class Real>
  struct State {
    Real V, refractory_steps, held_input;
  };
  template <class Real>
  struct Constants {
    Real decay, gain, I_e, V_th, V_reset, V_min, refractory_steps, holds_input, log_decay;
  };

  static FieldTable fields() {
    using P = Parameters;
    using S = State<double>;
    return {
        parameter("tau_m", &P::tau_m, 10.0, "ms", positive, "Membrane time constant"),
        parameter("C_m", &P::C_m, 250.0, "pF", positive, "Membrane capacitance"),
        parameter("t_ref", &P::t_ref, 2.0, "ms", non_negative_or_infinite, "Refractory period"),
        parameter("E_L", &P::E_L, -70.0, "mV", finite, "Resting potential"),
        parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
        parameter("V_th", &P::V_th, -55.0, "mV", unbounded, "Spike threshold"),
        parameter("V_reset", &P::V_reset, -70.0, "mV", finite, "Potential after a spike"),
        parameter("V_min", &P::V_min, -largest, "mV", unbounded, "Lowest potential"),
        parameter("refractory_input", &P::refractory_input, false, "Keep input that arrives while refractory"),
        parameter("with_refr_input", &P::refractory_input, false, "Another name for `refractory_input`").unlisted(),
        state("V_m", &S::V, -70.0, "mV", finite, "Membrane potential").relative_to(&P::E_L).recordable(),
        internal("refractory_steps", &S::refractory_steps, "Steps of the refractory period still to come"),
        internal("held_input", &S::held_input, "Input kept for the end of the refractory period"),
    };
  }

  static void validate(const Parameters& p) { require_below("V_reset", p.V_reset, "V_th", p.V_th); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const double log_decay = -grid.resolution() / p.tau_m;
    const double decay = std::exp(log_decay);
    return {.decay = decay,
            .gain = 1 / p.C_m * (1 - decay) * p.tau_m,
            .I_e = p.I_e,
            .V_th = p.V_th - p.E_L,
            .V_reset = p.V_reset - p.E_L,
            .V_min = p.V_min - p.E_L,
            .refractory_steps = static_cast<double>(grid.steps(p.t_ref)),
            .holds_input = p.refractory_input ? 1.0 : 0.0,
            .log_decay = log_decay};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscDelta, Real>& io) {
    const auto refractory = s.refractory_steps > 0.0;
    Real V = k.gain * (io.current() + k.I_e) + k.decay * s.V + io.spikes();
    if (const auto holds = k.holds_input != 0.0; any(holds)) [[unlikely]] {
      V += select(holds, s.held_input, 0.0);
      const Real decayed = io.spikes() * exp(s.refractory_steps * k.log_decay);
      s.held_input = select(holds, select(refractory, s.held_input + decayed, 0.0), s.held_input);
    }
    V = select(refractory, s.V, max(V, k.V_min));
    const auto fires = V >= k.V_th;
    s.V = select(fires, k.V_reset, V);
    s.refractory_steps = select(fires, k.refractory_steps, select(refractory, s.refractory_steps - 1.0, 0.0));
    io.fire(fires);
  }
};

const BuiltinNeuron registration{"iaf_psc_delta", define<IafPscDelta>};

}  // namespace
}  // namespace nestling
