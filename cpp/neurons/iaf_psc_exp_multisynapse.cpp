#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf.hpp"

namespace nestling {
namespace {

struct IafPscExpMultisynapse {
  static constexpr const char* summary =
      "Leaky integrate-and-fire neuron with an exponential synaptic current at each of any number of receptors.";
  static constexpr Inputs inputs = Inputs::by_receptor;

  struct Parameters : iaf::Parameters {
    Reals tau_syn;
  };
  template <class Real>
  using State = iaf::State<Real>;
  template <class Real>
  struct Term {
    Real I;
  };
  template <class Real>
  struct Constants {
    Real decay, gain, I_e;
    iaf::Threshold<Real> threshold;
  };
  template <class Real>
  using TermConstants = ExpCurrent<Real>;

  static FieldTable fields() { return iaf::fields() + iaf::receptor_fields<IafPscExpMultisynapse>(); }

  // NEST has this rule for a new `tau_syn` only, and lets `tau_m` be moved onto an old one.
  static void amend(const Parameters& before, Parameters& p, Given) {
    if (p.tau_syn == before.tau_syn) return;
    for (const double tau_syn : p.tau_syn) iaf::require_distinct_from_membrane("tau_syn", tau_syn, p);
  }

  static void validate(const Parameters& p) { iaf::validate(p); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak = p.leak(grid);
    return {leak.decay(), leak.gain_as_exp(), p.I_e, iaf::threshold(p, grid)};
  }
  static std::size_t term_count(const Parameters& p) { return p.tau_syn.size(); }
  static TermConstants<double> derive_term(const Parameters& p, TimeGrid grid, std::size_t term) {
    return exp_current(p.tau_syn[term], p.leak(grid));
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscExpMultisynapse, Real>& io) {
    Real V = s.V * k.decay + (k.I_e + io.current()) * k.gain;
    for (std::size_t i = 0; i < io.term_count(); ++i) {
      V += io.term_constants(i).drive(io.term(i).I);
      io.term_constants(i).advance(io.term(i).I, io.spikes(i));
    }
    iaf::evolve(s, V);
    k.threshold.fire_if_reached(s, io);
  }
};

const BuiltinNeuron registration{"iaf_psc_exp_multisynapse", define_builtin<IafPscExpMultisynapse>};

}  // namespace
}  // namespace nestling
