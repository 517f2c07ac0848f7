#pragma once

// What the leaky integrate-and-fire models share. Potentials in the state and constants are relative to E_L.

#include "nestling/neurons/firing.hpp"
#include "nestling/neurons/propagators.hpp"

namespace nestling::iaf {

/// A model's `Parameters` and `State` derive from these two and from nothing else, so that they come first.
struct Parameters {
  double tau_m, C_m, E_L, I_e, V_th, V_reset, t_ref, V_min, tau_syn_ex, tau_syn_in;

  Leak leak(TimeGrid grid) const { return {tau_m, C_m, grid.resolution()}; }
};

template <class Real>
struct State {
  Real V, refractory_steps;
};

/// `tau_m`, `C_m`, `E_L`, `I_e`, `V_m` and the refractory counter.
FieldTable membrane_fields(double tau_m = 10.0, double C_m = 250.0);
/// `V_th` and `V_reset`.
FieldTable threshold_fields();
/// Both of the above, and `t_ref`.
FieldTable fields();
/// `tau_syn_ex` and `tau_syn_in`.
FieldTable synapse_fields(double tau_syn_ex = 2.0, double tau_syn_in = 2.0);
Field lowest_potential(double initial);

/// A synaptic current that only a multimeter can see.
template <class Object>
Field synaptic_current(std::string_view name, double Object::*member, std::string_view doc) {
  return state(name, member, 0.0, "pA", unbounded, doc).hidden().recordable();
}

/// `tau_syn` and the keys that follow from it, for a model whose terms are its receptors and have a current `I`.
template <class Model>
FieldTable receptor_fields() {
  const auto total = [](const Cell<Model>& cell) {
    double sum = 0;
    for (std::size_t i = 0; i < cell.term_count; ++i) sum += cell.term(i).I;
    return sum;
  };
  const auto count = [](const Cell<Model>& cell) { return static_cast<std::int64_t>(cell.term_count); };
  const auto has_connections = [](const Cell<Model>& cell) { return cell.has_connections; };
  return {
      parameter("tau_syn", &Model::Parameters::tau_syn, Reals{2.0}, "ms", positive_or_infinite,
                "Time constant of the current at each receptor, from `receptor_type` 1 on"),
      computed<Model>("n_synapses", count, "", "Number of receptors"),
      computed<Model>("has_connections", has_connections, "", "Whether any receptor has a connection"),
      computed<Model>("I_syn", total, "pA", "Sum of the synaptic currents").hidden().recordable(),
      term_state("I_syn_", &Model::template Term<double>::I, "pA", "Current at one receptor").recordable(),
  };
}

inline void validate(const Parameters& p) { require_below("V_reset", p.V_reset, "V_th", p.V_th); }

/// The propagators need no such rule; it is for the models in which NEST has it.
inline void require_distinct_from_membrane(std::string_view name, double tau_syn, const Parameters& p) {
  if (tau_syn == p.tau_m) throw BadProperty(name, " must differ from tau_m, got ", tau_syn, " ms for both");
}

template <class Real>
struct Threshold {
  Real V_th, V_reset, refractory_steps;

  /// Sends the spikes, resets the potential and starts the refractory period.
  template <class Model>
  void fire(const auto& fires, State<Real>& s, const Io<Model, Real>& io) const {
    require_finite(io, fires, s.V);
    s.V = select(fires, V_reset, s.V);
    s.refractory_steps = select(fires, refractory_steps, s.refractory_steps);
    io.fire(fires);
  }
  template <class Model>
  void fire_if_reached(State<Real>& s, const Io<Model, Real>& io) const {
    if (const auto fires = reaches(s.V, V_th); any(fires)) [[unlikely]]
      fire(fires, s, io);
  }
};

inline Threshold<double> threshold(const Parameters& p, TimeGrid grid) {
  return {p.V_th - p.E_L, p.V_reset - p.E_L, step_count(p.t_ref, grid)};
}

/// Moves the potential to `V` unless the neuron is refractory.
template <class Real>
void evolve(State<Real>& s, const Real& V) {
  s.V = select(count_down(s.refractory_steps), s.V, V);
}

}  // namespace nestling::iaf
