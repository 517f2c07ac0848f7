#pragma once

#include "nestling/neurons/iaf.hpp"

namespace nestling::iaf {

/// The dynamics of `iaf_psc_delta`, for the models that give them under different keys.
struct DeltaDynamics {
  static constexpr Inputs inputs = Inputs::summed;

  struct Parameters : iaf::Parameters {
    bool refractory_input;
  };
  template <class Real>
  struct State : iaf::State<Real> {
    Real held_input;
  };
  template <class Real>
  struct Constants {
    Real decay, gain, I_e;
    Real plain_below;  ///< Below this potential, a step is the propagator and no more.
    Threshold<Real> threshold;
    Real V_min, holds_input, log_decay;
  };

  static Field held_input() {
    return internal("held_input", &State<double>::held_input, "Input kept for the end of the refractory period");
  }

  /// `threshold` and `V_min` are relative to E_L.
  static Constants<double> constants(const Parameters& p, TimeGrid grid, Threshold<double> threshold, double V_min) {
    const Leak leak = p.leak(grid);
    const bool has_floor = V_min > -largest;
    return {.decay = leak.decay(),
            .gain = leak.gain_as_delta(),
            .I_e = p.I_e,
            .plain_below = has_floor || p.refractory_input ? -infinity : threshold.V_th,
            .threshold = threshold,
            .V_min = has_floor ? V_min : -infinity,
            .holds_input = p.refractory_input ? 1.0 : 0.0,
            .log_decay = -leak.h / p.tau_m};
  }

  template <class Model, class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<Model, Real>& io) {
    const auto refractory = count_down(s.refractory_steps);
    s.V = select(refractory, s.V, k.gain * (io.current() + k.I_e) + k.decay * s.V + io.spikes());
    if (!any(reaches(s.V, k.plain_below))) [[likely]]
      return;
    if (const auto holds = k.holds_input != 0.0; any(holds)) {
      const auto releases = holds & !refractory;
      s.V = select(releases, s.V + s.held_input, s.V);
      s.held_input = select(releases, 0.0, s.held_input);
      if (const auto keeps = holds & refractory; any(keeps)) {
        const Real decayed = io.spikes() * exp((s.refractory_steps + 1.0) * k.log_decay);
        s.held_input = select(keeps, s.held_input + decayed, s.held_input);
      }
    }
    s.V = select(refractory, s.V, max(s.V, k.V_min));
    k.threshold.fire_if_reached(s, io);
  }
};

}  // namespace nestling::iaf
