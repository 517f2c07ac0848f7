#pragma once

#include "nestling/neurons/iaf.hpp"

namespace nestling::iaf {

template <class Real>
struct ExpState : State<Real> {
  Real I_ex, I_in;
};

inline FieldTable exp_fields() {
  return synapse_fields() + FieldTable{synaptic_current("I_syn_ex", &ExpState<double>::I_ex, "Excitatory current"),
                                       synaptic_current("I_syn_in", &ExpState<double>::I_in, "Inhibitory current")};
}

/// A membrane with an excitatory and an inhibitory exponential current.
template <class Real>
struct ExpMembrane {
  Real decay, gain, I_e;
  ExpCurrent<Real> ex, in;

  /// The potential at the end of the step, if it is free to move.
  Real next_potential(const ExpState<Real>& s, const Real& current) const {
    return s.V * decay + ex.drive(s.I_ex) + in.drive(s.I_in) + (I_e + current) * gain;
  }
};

inline ExpMembrane<double> exp_membrane(const Parameters& p, TimeGrid grid) {
  const Leak leak = p.leak(grid);
  return {leak.decay(), leak.gain_as_exp(), p.I_e, exp_current(p.tau_syn_ex, leak), exp_current(p.tau_syn_in, leak)};
}

}  // namespace nestling::iaf
