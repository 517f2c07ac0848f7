#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/firing.hpp"

namespace nestling {
namespace {

/// The simple model of Izhikevich (2003). It amplifies rounding errors, so the order of operations is NEST's.
struct Izhikevich {
  static constexpr const char* summary =
      "Quadratic integrate-and-fire neuron with a recovery variable, integrated by Euler's method.";
  static constexpr Inputs inputs = Inputs::summed;

  struct Parameters {
    double a, b, c, d, I_e, V_th, V_min;
    bool consistent_integration;
  };
  template <class Real>
  struct State {
    Real V, U;
  };
  template <class Real>
  struct Constants {
    Real h, recovery_per_step, b, c, d, I_e, V_th, V_min, takes_half_steps;
  };

  static FieldTable fields() {
    using P = Parameters;
    return {
        parameter("a", &P::a, 0.02, "1/ms", finite, "Rate of recovery"),
        parameter("b", &P::b, 0.2, "", finite, "Coupling of the recovery variable to the potential"),
        parameter("c", &P::c, -65.0, "mV", finite, "Potential after a spike"),
        parameter("d", &P::d, 8.0, "mV/ms", finite, "Jump of the recovery variable at a spike"),
        parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current, into a capacitance of 1 pF"),
        parameter("V_th", &P::V_th, 30.0, "mV", unbounded, "Potential at which a spike is cut off"),
        parameter("V_min", &P::V_min, -largest, "mV", unbounded, "Lowest potential"),
        parameter("consistent_integration", &P::consistent_integration, true,
                  "If False, take the paper's two half steps, in which a weight is a current for one step"),
        state("V_m", &State<double>::V, -65.0, "mV", finite, "Membrane potential").recordable(),
        state("U_m", &State<double>::U, -13.0, "mV/ms", finite, "Recovery variable").recordable(),
    };
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const double h = grid.resolution();
    return {h, h * p.a, p.b, p.c, p.d, p.I_e, p.V_th, p.V_min, p.consistent_integration ? 0.0 : 1.0};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<Izhikevich, Real>& io) {
    const auto slope = [&](const Real& V) { return 0.04 * V * V + 5.0 * V + 140.0 - s.U + io.current() + k.I_e; };
    Real V = s.V + (k.h * slope(s.V) + io.spikes());
    Real V_for_recovery = s.V;
    if (const auto halves = k.takes_half_steps != 0.0; any(halves)) {
      const auto half_step = [&](const Real& from) { return from + k.h * 0.5 * (slope(from) + io.spikes()); };
      V = select(halves, half_step(half_step(s.V)), V);
      V_for_recovery = select(halves, V, s.V);
    }
    s.U += k.recovery_per_step * (k.b * V_for_recovery - s.U);
    s.V = max(V, k.V_min);
    if (const auto fires = reaches(s.V, k.V_th); any(fires)) [[unlikely]] {
      require_finite(io, fires, s.V);
      s.V = select(fires, k.c, s.V);
      s.U = select(fires, s.U + k.d, s.U);
      io.fire(fires);
    }
  }
};

const BuiltinNeuron registration{"izhikevich", define_builtin<Izhikevich>};

}  // namespace
}  // namespace nestling
