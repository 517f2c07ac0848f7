#include "nestling/neurons/aeif.hpp"
#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

struct AeifPscDelta : AeifMembrane {
  static constexpr const char* summary =
      "Adaptive exponential integrate-and-fire neuron whose potential jumps at each input spike.";
  static constexpr Inputs inputs = Inputs::summed;
  static constexpr int dimension = 2;

  template <class Real>
  struct State : OdeState<Real, dimension> {
    Real held_input;
  };
  template <class Real>
  struct Constants : AeifMembrane::Constants<Real> {
    Real holds_input, log_decay;

    /// In this model NEST multiplies by reciprocals, so `derive` inverts the divisors.
    static Real over(const Real& x, const Real& reciprocal) { return x * reciprocal; }
  };

  static FieldTable fields() {
    return AeifMembrane::fields() +
           FieldTable{
               parameter("refractory_input", &Parameters::refractory_input, false,
                         "Keep input that arrives while refractory"),
               internal("held_input", &State<double>::held_input, "Input kept for the end of the refractory period"),
           };
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    auto membrane = AeifMembrane::derive(p, grid);
    for (double* divisor : {&membrane.C_m, &membrane.Delta_T, &membrane.tau_w}) *divisor = 1 / *divisor;
    return {membrane, p.refractory_input ? 1.0 : 0.0, -grid.resolution() * p.g_L / p.C_m};
  }

  template <class Real>
  static void slopes(const Real* y, const Real* exponentials, const State<Real>& s, const Constants<Real>& k,
                     const Real& current, Real* slopes) {
    membrane_slopes(y, exponentials[0], s, k, current, slopes, [](const Real& sum) { return sum; });
  }

  /// Rounding decides the step size after a spike, and so the time of the next jump. Each refractory step restores
  /// whole steps with odds of about 3 to 1, so only a long refractory period makes the neuron forget.
  template <class Real>
  static auto needs_libm(const Constants<Real>& k) {
    return k.refractory_steps <= 12.0;
  }

  /// As in NEST, the jump follows the first substep, not the whole step.
  template <class Real>
  static auto after_substep(State<Real>& s, const Constants<Real>& k, const Real& spikes) {
    s.y[V] += spikes;
    if (const auto holds = k.holds_input != 0.0; any(holds)) [[unlikely]] {
      s.y[V] = select(holds, s.y[V] + s.held_input, s.y[V]);
      const Real decayed = select(spikes != 0.0, spikes * exp(s.refractory_steps * k.log_decay), 0.0);
      s.held_input = select(holds, select(s.refractory_steps > 0.0, s.held_input + decayed, 0.0), s.held_input);
    }
    return AeifMembrane::after_substep(s, k, spikes);
  }

  template <class Real>
  static void after_step(State<Real>& s, const Constants<Real>& /*k*/, const auto& /*io*/) {
    count_down(s.refractory_steps);
  }
};

const BuiltinNeuron registration{"aeif_psc_delta", define_builtin<AeifPscDelta>};

}  // namespace
}  // namespace nestling
