#pragma once

// Exact one-step solutions of a leaky membrane and its synaptic currents (Rotter and Diesmann 1999).
// They keep their digits for all time constants, equal and infinite ones included.

namespace nestling {

/// A membrane and the step `h` by which it is advanced.
struct Leak {
  double tau_m, C_m, h;

  /// The share of the potential that is left after a step.
  double decay() const;
  // The potential that a constant 1 pA adds in a step. NEST's models round this in three ways, and the last bit
  // decides whether a neuron that is driven exactly at its rheobase fires.
  double gain_as_delta() const;
  double gain_as_exp() const;
  double gain_as_alpha() const;
};

/// A current that jumps by a spike's weight and decays exponentially.
template <class Real>
struct ExpCurrent {
  Real decay, gain;

  /// What the current adds to the potential in the coming step.
  Real drive(const Real& current) const { return current * gain; }
  void advance(Real& current, const Real& spikes) const { current = current * decay + spikes; }
};
ExpCurrent<double> exp_current(double tau_syn, Leak leak);

/// A current of the shape `t exp(-t / tau_syn)`, whose peak is a spike's weight. `rise` feeds `current`.
template <class Real>
struct AlphaCurrent {
  Real decay, gain, rise_to_current, rise_gain, rise_per_weight;

  void advance(Real& rise, Real& current, const Real& spikes) const {
    current = rise_to_current * rise + decay * current;
    rise = rise * decay + rise_per_weight * spikes;
  }
};
AlphaCurrent<double> alpha_current(double tau_syn, Leak leak);

}  // namespace nestling
