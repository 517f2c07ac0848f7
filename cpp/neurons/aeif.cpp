#include "nestling/neurons/aeif.hpp"

namespace nestling {

FieldTable AeifMembrane::fields() {
  using P = Parameters;
  const FieldTable own{
      parameter("C_m", &P::C_m, 281.0, "pF", positive_or_infinite, "Membrane capacitance"),
      parameter("g_L", &P::g_L, 30.0, "nS", finite, "Leak conductance"),
      parameter("E_L", &P::E_L, -70.6, "mV", finite, "Leak reversal potential"),
      parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
      parameter("V_th", &P::V_th, -50.4, "mV", unbounded, "Potential at which the upstroke sets in"),
      parameter("Delta_T", &P::Delta_T, 2.0, "mV", non_negative, "Slope factor; with 0 the neuron fires at `V_th`"),
      parameter("V_peak", &P::V_peak, 0.0, "mV", unbounded, "Potential at which a spike is detected"),
      parameter("V_reset", &P::V_reset, -60.0, "mV", finite, "Potential after a spike"),
      parameter("t_ref", &P::t_ref, 0.0, "ms", non_negative_or_infinite, "Refractory period"),
      parameter("a", &P::a, 4.0, "nS", finite, "Subthreshold adaptation"),
      parameter("b", &P::b, 80.5, "pA", finite, "Rise of the adaptation current at a spike"),
      parameter("tau_w", &P::tau_w, 144.0, "ms", positive_or_infinite, "Time constant of adaptation"),
      parameter("gsl_error_tol", &P::gsl_error_tol, 1e-6, "", positive, "Error allowed in one substep of the solver"),
      variable("V_m", V, -70.6, "mV", finite, "Membrane potential").recordable(),
      variable("w", w, 0.0, "pA", finite, "Adaptation current").recordable(),
  };
  return own + ode_fields();
}

void AeifMembrane::validate(const Parameters& p) {
  require_below("V_reset", p.V_reset, "V_peak", p.V_peak);
  require_at_most("V_th", p.V_th, "V_peak", p.V_peak);
  // The margin leaves room for the factors that multiply the exponential.
  const double greatest_exponent = std::log(largest / 1e20);
  if (p.Delta_T > 0 && (p.V_peak - p.V_th) / p.Delta_T >= greatest_exponent) {
    throw BadProperty("(V_peak - V_th) / Delta_T must be below ", std::floor(greatest_exponent * 10) / 10,
                      " or the spike current overflows, got V_peak ", p.V_peak, ", V_th ", p.V_th, " and Delta_T ",
                      p.Delta_T, " mV");
  }
}

AeifMembrane::Constants<double> AeifMembrane::derive(const Parameters& p, TimeGrid grid) {
  const bool has_upstroke = p.Delta_T > 0;
  const auto refractory_steps = static_cast<double>(grid.steps(p.t_ref));
  return {.C_m = p.C_m,
          .g_L = p.g_L,
          .E_L = p.E_L,
          .I_e = p.I_e,
          .V_th = has_upstroke ? p.V_th : 0.0,  // The exponent is then 0, even if V_th is infinite.
          .Delta_T = has_upstroke ? p.Delta_T : infinity,
          .spike_gain = p.g_L * p.Delta_T,
          .V_peak = p.V_peak,
          .V_spike = has_upstroke ? p.V_peak : p.V_th,
          .V_reset = p.V_reset,
          // The rest of the step in which the neuron fires comes on top.
          .refractory_steps = refractory_steps > 0 ? refractory_steps + 1 : 0.0,
          .a = p.a,
          .b = p.b,
          .tau_w = p.tau_w,
          .tolerance = p.gsl_error_tol};
}

}  // namespace nestling
