#include "nestling/neurons/iaf.hpp"

namespace nestling::iaf {

using P = Parameters;
using S = State<double>;

FieldTable membrane_fields(double tau_m, double C_m) {
  return {
      parameter("tau_m", &P::tau_m, tau_m, "ms", positive_or_infinite, "Membrane time constant"),
      parameter("C_m", &P::C_m, C_m, "pF", positive_or_infinite, "Membrane capacitance"),
      parameter("E_L", &P::E_L, -70.0, "mV", finite, "Resting potential"),
      parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
      state("V_m", &S::V, -70.0, "mV", finite, "Membrane potential").relative_to(&P::E_L).recordable(),
      internal("refractory_steps", &S::refractory_steps, "Steps of the refractory period still to come"),
  };
}

FieldTable threshold_fields() {
  return {
      parameter("V_th", &P::V_th, -55.0, "mV", unbounded, "Spike threshold"),
      parameter("V_reset", &P::V_reset, -70.0, "mV", finite, "Potential after a spike"),
  };
}

FieldTable fields() {
  return membrane_fields() + threshold_fields() +
         FieldTable{parameter("t_ref", &P::t_ref, 2.0, "ms", non_negative_or_infinite, "Refractory period")};
}

FieldTable synapse_fields(double tau_syn_ex, double tau_syn_in) {
  return {
      parameter("tau_syn_ex", &P::tau_syn_ex, tau_syn_ex, "ms", positive_or_infinite,
                "Time constant of the excitatory current"),
      parameter("tau_syn_in", &P::tau_syn_in, tau_syn_in, "ms", positive_or_infinite,
                "Time constant of the inhibitory current"),
  };
}

Field lowest_potential(double initial) {
  return parameter("V_min", &P::V_min, initial, "mV", unbounded, "Lowest potential");
}

}  // namespace nestling::iaf
