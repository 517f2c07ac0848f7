#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/ode_synapses.hpp"

namespace nestling {
namespace {

/// The squid axon of Hodgkin and Huxley (1952), at rest at -65 mV.
struct HhPscAlpha : OdeModel {
  static constexpr const char* summary = "Hodgkin-Huxley neuron with alpha-shaped synaptic currents.";
  using Synapses = OdeSynapses<Response::alpha, Coupling::signed_current>;
  enum Variable : std::uint8_t { V, m, h, n, first_synaptic };
  static constexpr Inputs inputs = Synapses::inputs;
  static constexpr int dimension = first_synaptic + Synapses::dimension;
  static constexpr int exponentials = 2;

  struct Parameters : SynapseParameters {
    double C_m, g_Na, g_K, g_L, E_Na, E_K, E_L, I_e, t_ref;
  };
  template <class Real>
  struct State : OdeState<Real, dimension> {
    Real V_before;
  };
  template <class Real>
  struct Constants {
    Real per_C_m, g_Na, g_K, g_L, E_Na, E_K, E_L, I_e, refractory_steps;
    Synapses::Constants<Real> synapses;
  };

  static FieldTable fields() {
    using P = Parameters;
    const FieldTable own{
        parameter("C_m", &P::C_m, 100.0, "pF", positive_or_infinite, "Membrane capacitance"),
        parameter("g_Na", &P::g_Na, 12000.0, "nS", non_negative, "Peak sodium conductance"),
        parameter("g_K", &P::g_K, 3600.0, "nS", non_negative, "Peak potassium conductance"),
        parameter("g_L", &P::g_L, 30.0, "nS", non_negative, "Leak conductance"),
        parameter("E_Na", &P::E_Na, 50.0, "mV", finite, "Sodium reversal potential"),
        parameter("E_K", &P::E_K, -77.0, "mV", finite, "Potassium reversal potential"),
        parameter("E_L", &P::E_L, -54.402, "mV", finite, "Leak reversal potential"),
        parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
        parameter("t_ref", &P::t_ref, 2.0, "ms", non_negative_or_infinite, "Time after a spike in which none is sent"),
        variable("V_m", V, -65.0, "mV", finite, "Membrane potential").recordable(),
        // The gates start in their steady state at -65 mV.
        variable("Act_m", m, 0.05293248525724958, "", non_negative, "Sodium activation").recordable(),
        variable("Inact_h", h, 0.5961207535084603, "", non_negative, "Sodium inactivation").recordable(),
        variable("Act_n", n, 0.3176769140606974, "", non_negative, "Potassium activation").recordable(),
        internal("V_before", &State<double>::V_before, "Membrane potential at the start of the last step"),
    };
    return own + Synapses::fields(first_synaptic, finite) + ode_fields();
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    return {.per_C_m = 1 / p.C_m,
            .g_Na = p.g_Na,
            .g_K = p.g_K,
            .g_L = p.g_L,
            .E_Na = p.E_Na,
            .E_K = p.E_K,
            .E_L = p.E_L,
            .I_e = p.I_e,
            .refractory_steps = static_cast<double>(grid.steps(p.t_ref)),
            .synapses = Synapses::derive(p)};
  }

  template <class Real>
  static void before_step(State<Real>& s) {
    s.V_before = s.y[V];
  }

  template <class Real>
  static void prepare(Real* y, const State<Real>& /*s*/, const Constants<Real>& /*k*/, Real* exponents) {
    exponents[0] = (y[V] + 65.0) * (-1.0 / 80);
    exponents[1] = (y[V] + 65.0) * (-1.0 / 18);
  }

  /// x / (1 - exp(-x)), which is 0 / 0 at 0 unless taken from its series.
  template <class Real>
  static Real soft_ramp(const Real& x, const Real& exp_of_minus_x) {
    return select(abs(x) < 1e-3, 1.0 + x * (0.5 + x * (1.0 / 12)), x / (1.0 - exp_of_minus_x));
  }

  template <class Real>
  static void slopes(const Real* y, const Real* exponentials, const State<Real>& /*s*/, const Constants<Real>& k,
                     const Real& current, Real* slopes) {
    // `fall_x` is exp(-(V + 65) / x). Five of the six rates need only powers of one exponential.
    const Real fall_80 = exponentials[0], fall_18 = exponentials[1];
    const Real fall_40 = fall_80 * fall_80, fall_20 = fall_40 * fall_40, fall_10 = fall_20 * fall_20;
    const auto gate = [&](Variable x, const Real& opening, const Real& closing) {
      slopes[x] = opening * (1.0 - y[x]) - closing * y[x];
    };
    gate(m, soft_ramp<Real>(0.1 * (y[V] + 40.0), std::exp(2.5) * fall_10), 4.0 * fall_18);
    gate(h, 0.07 * fall_20, 1.0 / (1.0 + std::exp(3.0) * fall_10));
    gate(n, 0.1 * soft_ramp<Real>(0.1 * (y[V] + 55.0), std::exp(1.0) * fall_10), 0.125 * fall_80);

    const Real sodium = k.g_Na * y[m] * y[m] * y[m] * y[h] * (y[V] - k.E_Na);
    const Real potassium = k.g_K * y[n] * y[n] * y[n] * y[n] * (y[V] - k.E_K);
    const Real others = current - (sodium + potassium + k.g_L * (y[V] - k.E_L)) + k.I_e;
    slopes[V] = Synapses::add_current(others, y + first_synaptic, k.synapses, y[V]) * k.per_C_m;
    Synapses::slopes(y + first_synaptic, k.synapses, slopes + first_synaptic);
  }

  /// A spike is sent once the potential is above 0 mV and falling. Nothing is reset.
  template <class Real>
  static void after_step(State<Real>& s, const Constants<Real>& k, const auto& io) {
    const auto fires = (s.refractory_steps <= 0.0) & (s.y[V] >= 0.0) & (s.y[V] < s.V_before);
    count_down(s.refractory_steps);
    s.refractory_steps = select(fires, k.refractory_steps, s.refractory_steps);
    Synapses::receive(s.y + first_synaptic, k.synapses, io);
    io.fire(fires);
  }
};

const BuiltinNeuron registration{"hh_psc_alpha", define_builtin<HhPscAlpha>};

}  // namespace
}  // namespace nestling
