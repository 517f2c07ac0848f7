#pragma once

#include "nestling/neurons/ode_synapses.hpp"

namespace nestling {

/// The membrane of the adaptive exponential integrate-and-fire neuron of Brette and Gerstner (2005).
/// The upstroke blows a last bit up into other step sizes, so the slopes round exactly as NEST's do.
struct AeifMembrane : OdeModel {
  enum Variable : std::uint8_t { V, w, first_synaptic };
  static constexpr int exponentials = 1;
  static constexpr bool has_relative_tolerance = true;
  static constexpr const char* instability =
      "V_m fell below -1000 mV or w passed 1e6 pA in size; weaken the input or lower gsl_error_tol";

  struct Parameters : SynapseParameters {
    double C_m, g_L, E_L, I_e, V_th, Delta_T, V_peak, V_reset, t_ref, a, b, tau_w, gsl_error_tol;
    bool refractory_input;
  };
  template <class Real>
  struct Constants {
    Real C_m, g_L, E_L, I_e, V_th, Delta_T, spike_gain, V_peak, V_spike, V_reset, refractory_steps;
    Real a, b, tau_w, tolerance;

    /// Divides by `C_m`, `Delta_T` or `tau_w`.
    static Real over(const Real& x, const Real& divisor) { return x / divisor; }
  };

  static FieldTable fields();
  static void validate(const Parameters& p);
  static Constants<double> derive(const Parameters& p, TimeGrid grid);

  template <class Real>
  static Real tolerance(const Constants<Real>& k) {
    return k.tolerance;
  }

  template <class Real>
  static void prepare(Real* y, const auto& s, const auto& k, Real* exponents) {
    y[V] = select(s.refractory_steps > 0.0, k.V_reset, min(y[V], k.V_peak));
    exponents[0] = k.over(y[V] - k.V_th, k.Delta_T);
  }

  /// `add_synaptic(sum)` adds the synaptic currents to a sum of others.
  template <class Real>
  static void membrane_slopes(const Real* y, const Real& exponential, const auto& s, const auto& k, const Real& current,
                              Real* slopes, const auto& add_synaptic) {
    const Real above_rest = y[V] - k.E_L;
    const Real total = add_synaptic(k.spike_gain * exponential - k.g_L * above_rest) - y[w] + k.I_e + current;
    slopes[V] = select(s.refractory_steps > 0.0, 0.0, k.over(total, k.C_m));
    slopes[w] = k.over(k.a * above_rest - y[w], k.tau_w);
  }

  static auto is_unstable(const auto& s) { return (s.y[V] < -1e3) | (abs(s.y[w]) > 1e6); }

  /// Spikes fall between substeps, so there can be several in a step.
  template <class Real>
  static auto after_substep(auto& s, const Constants<Real>& k, const Real& /*spikes*/) {
    const auto refractory = s.refractory_steps > 0.0;
    const auto fires = (!refractory) & (s.y[V] >= k.V_spike);
    s.y[V] = select(refractory | fires, k.V_reset, s.y[V]);
    s.y[w] = select(fires, s.y[w] + k.b, s.y[w]);
    s.refractory_steps = select(fires, k.refractory_steps, s.refractory_steps);
    return fires;
  }
};

/// That membrane with synaptic currents or conductances.
template <Response response, Coupling coupling>
struct Aeif : AeifMembrane {
  using Synapses = OdeSynapses<response, coupling>;
  static constexpr Inputs inputs = Synapses::inputs;
  static constexpr int dimension = first_synaptic + Synapses::dimension;

  template <class Real>
  using State = OdeState<Real, dimension>;
  template <class Real>
  struct Constants : AeifMembrane::Constants<Real> {
    typename Synapses::template Constants<Real> synapses;
  };

  static FieldTable fields() { return AeifMembrane::fields() + Synapses::fields(first_synaptic, non_negative); }
  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    return {AeifMembrane::derive(p, grid), Synapses::derive(p)};
  }

  /// Synaptic input keeps steps subdivided, so these neurons never forget their step size.
  template <class Real>
  static auto needs_libm(const Constants<Real>& /*k*/) {
    return !typename Real::Mask{};
  }

  template <class Real>
  static void slopes(const Real* y, const Real* exponentials, const State<Real>& s, const Constants<Real>& k,
                     const Real& current, Real* slopes) {
    membrane_slopes(y, exponentials[0], s, k, current, slopes,
                    [&](const Real& sum) { return Synapses::add_current(sum, y + first_synaptic, k.synapses, y[V]); });
    Synapses::slopes(y + first_synaptic, k.synapses, slopes + first_synaptic);
  }

  template <class Real>
  static void after_step(State<Real>& s, const Constants<Real>& k, const auto& io) {
    count_down(s.refractory_steps);
    Synapses::receive(s.y + first_synaptic, k.synapses, io);
  }
};

}  // namespace nestling
