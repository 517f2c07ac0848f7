#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf.hpp"

namespace nestling {
namespace {

struct IafPscAlphaMultisynapse {
  static constexpr const char* summary =
      "Leaky integrate-and-fire neuron with an alpha-shaped synaptic current at each of any number of receptors.";
  static constexpr Inputs inputs = Inputs::by_receptor;

  struct Parameters : iaf::Parameters {
    Reals tau_syn;
  };
  template <class Real>
  using State = iaf::State<Real>;
  template <class Real>
  struct Term {
    Real rise, I;
  };
  template <class Real>
  struct Constants {
    Real decay, gain, I_e, V_min;
    iaf::Threshold<Real> threshold;
  };
  template <class Real>
  using TermConstants = AlphaCurrent<Real>;

  static FieldTable fields() {
    const FieldTable own{
        iaf::lowest_potential(-infinity),
        term_state("rise_", &Term<double>::rise, "pA/ms", "What feeds the current at one receptor"),
    };
    return iaf::fields() + iaf::receptor_fields<IafPscAlphaMultisynapse>() + own;
  }

  static void validate(const Parameters& p) { iaf::validate(p); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak = p.leak(grid);
    return {leak.decay(), leak.gain_as_delta(), p.I_e, p.V_min - p.E_L, iaf::threshold(p, grid)};
  }
  static std::size_t term_count(const Parameters& p) { return p.tau_syn.size(); }
  static TermConstants<double> derive_term(const Parameters& p, TimeGrid grid, std::size_t term) {
    return alpha_current(p.tau_syn[term], p.leak(grid));
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscAlphaMultisynapse, Real>& io) {
    Real V = k.gain * (io.current() + k.I_e) + k.decay * s.V;
    for (std::size_t i = 0; i < io.term_count(); ++i) {
      Term<Real>& term = io.term(i);
      const AlphaCurrent<Real>& synapse = io.term_constants(i);
      V += synapse.rise_gain * term.rise + synapse.gain * term.I;
      synapse.advance(term.rise, term.I, io.spikes(i));
    }
    iaf::evolve(s, max(V, k.V_min));
    k.threshold.fire_if_reached(s, io);
  }
};

const BuiltinNeuron registration{"iaf_psc_alpha_multisynapse", define_builtin<IafPscAlphaMultisynapse>};

}  // namespace
}  // namespace nestling
