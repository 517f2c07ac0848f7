#pragma once

#include "nestling/neurons/ode_synapses.hpp"

namespace nestling {

/// A leaky integrate-and-fire neuron with synaptic conductances. It fires on the time grid.
template <Response response>
struct IafCond : OdeModel {
  using Synapses = OdeSynapses<response, Coupling::conductance>;
  enum Variable : std::uint8_t { V, first_synaptic };
  static constexpr Inputs inputs = Synapses::inputs;
  static constexpr int dimension = first_synaptic + Synapses::dimension;

  struct Parameters : SynapseParameters {
    double C_m, g_L, E_L, I_e, V_th, V_reset, t_ref;
  };
  template <class Real>
  using State = OdeState<Real, dimension>;
  template <class Real>
  struct Constants {
    Real per_C_m, g_L, E_L, I_e, V_th, V_reset, refractory_steps;
    typename Synapses::template Constants<Real> synapses;
  };

  static FieldTable fields() {
    using P = Parameters;
    const FieldTable own{
        parameter("C_m", &P::C_m, 250.0, "pF", positive_or_infinite, "Membrane capacitance"),
        parameter("g_L", &P::g_L, 16.6667, "nS", finite, "Leak conductance"),
        parameter("E_L", &P::E_L, -70.0, "mV", finite, "Leak reversal potential"),
        parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
        parameter("V_th", &P::V_th, -55.0, "mV", unbounded, "Spike threshold"),
        parameter("V_reset", &P::V_reset, -60.0, "mV", finite, "Potential after a spike"),
        parameter("t_ref", &P::t_ref, 2.0, "ms", non_negative_or_infinite, "Refractory period"),
        variable("V_m", V, -70.0, "mV", finite, "Membrane potential").recordable(),
    };
    return own + Synapses::fields(first_synaptic, finite) + ode_fields();
  }

  static void validate(const Parameters& p) { require_below("V_reset", p.V_reset, "V_th", p.V_th); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    return {.per_C_m = 1 / p.C_m,
            .g_L = p.g_L,
            .E_L = p.E_L,
            .I_e = p.I_e,
            .V_th = p.V_th,
            .V_reset = p.V_reset,
            .refractory_steps = static_cast<double>(grid.steps(p.t_ref)),
            .synapses = Synapses::derive(p)};
  }

  template <class Real>
  static void slopes(const Real* y, const Real* /*exponentials*/, const State<Real>& s, const Constants<Real>& k,
                     const Real& current, Real* slopes) {
    const Real bounded = min(y[V], k.V_th);
    const Real others = current - k.g_L * (bounded - k.E_L) + k.I_e;
    const Real total = Synapses::add_current(others, y + first_synaptic, k.synapses, bounded);
    slopes[V] = select(s.refractory_steps > 0.0, 0.0, total * k.per_C_m);
    Synapses::slopes(y + first_synaptic, k.synapses, slopes + first_synaptic);
  }

  template <class Real>
  static void after_step(State<Real>& s, const Constants<Real>& k, const auto& io) {
    const auto refractory = s.refractory_steps > 0.0;
    const auto fires = (!refractory) & (s.y[V] >= k.V_th);
    count_down(s.refractory_steps);
    s.refractory_steps = select(fires, k.refractory_steps, s.refractory_steps);
    s.y[V] = select(refractory | fires, k.V_reset, s.y[V]);
    Synapses::receive(s.y + first_synaptic, k.synapses, io);
    io.fire(fires);
  }
};

}  // namespace nestling
