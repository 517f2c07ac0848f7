#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf.hpp"

namespace nestling {
namespace {

struct IafPscAlpha {
  static constexpr const char* summary = "Leaky integrate-and-fire neuron with alpha-shaped synaptic currents.";
  static constexpr Inputs inputs = Inputs::by_sign;

  using Parameters = iaf::Parameters;
  template <class Real>
  struct State : iaf::State<Real> {
    Real rise_ex, I_ex, rise_in, I_in;
  };
  template <class Real>
  struct Constants {
    Real decay_minus_one, gain, I_e, V_min;
    AlphaCurrent<Real> ex, in;
    iaf::Threshold<Real> threshold;
  };

  static FieldTable fields() {
    using S = State<double>;
    const FieldTable own{
        iaf::lowest_potential(-infinity),
        iaf::synaptic_current("I_syn_ex", &S::I_ex, "Excitatory current"),
        iaf::synaptic_current("I_syn_in", &S::I_in, "Inhibitory current"),
        internal("rise_ex", &S::rise_ex, "What feeds the excitatory current"),
        internal("rise_in", &S::rise_in, "What feeds the inhibitory current"),
    };
    return iaf::fields() + iaf::synapse_fields() + own;
  }

  static void validate(const Parameters& p) { iaf::validate(p); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak = p.leak(grid);
    return {.decay_minus_one = std::expm1(-leak.h / p.tau_m),
            .gain = leak.gain_as_alpha(),
            .I_e = p.I_e,
            .V_min = p.V_min - p.E_L,
            .ex = alpha_current(p.tau_syn_ex, leak),
            .in = alpha_current(p.tau_syn_in, leak),
            .threshold = iaf::threshold(p, grid)};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscAlpha, Real>& io) {
    const Real V = k.gain * (io.current() + k.I_e) + k.ex.rise_gain * s.rise_ex + k.ex.gain * s.I_ex +
                   k.in.rise_gain * s.rise_in + k.in.gain * s.I_in + k.decay_minus_one * s.V + s.V;
    iaf::evolve(s, max(V, k.V_min));
    k.ex.advance(s.rise_ex, s.I_ex, io.spikes(0));
    k.in.advance(s.rise_in, s.I_in, io.spikes(1));
    k.threshold.fire_if_reached(s, io);
  }
};

const BuiltinNeuron registration{"iaf_psc_alpha", define_builtin<IafPscAlpha>};

}  // namespace
}  // namespace nestling
