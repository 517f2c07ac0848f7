#pragma once

// A neuron model that the adaptive solver integrates derives from `OdeModel`. In place of `step`, it has
//
//   static constexpr int dimension;                   its State derives from OdeState<Real, dimension>
//   slopes(y, exponentials, s, k, current, slopes)    the right-hand side at the point y
//   after_step(s, k, io)                              what happens on the time grid
//
// and overrides what it needs of the rest. These functions are templates over lanes and, but for the two that run on
// the time grid, over `double` too.

#include "nestling/neurons/ode_solver.hpp"

namespace nestling {

template <class Real, int Dimension>
struct OdeState {
  Real step_size, refractory_steps;
  Real y[Dimension];
};

struct OdeModel {
  /// How many values of `exp` the slopes need.
  static constexpr int exponentials = 0;
  /// Whether the tolerance grows with the change of a variable in a substep.
  static constexpr bool has_relative_tolerance = false;
  /// Says what `is_unstable` has found.
  static constexpr const char* instability = "";

  template <class Real>
  static Real tolerance(const auto& /*constants*/) {
    return 1e-3;
  }
  /// The lanes whose course hangs on the last bit of `exp` and `pow`. They use the C library's, as NEST does.
  template <class Real>
  static typename Real::Mask needs_libm(const auto& /*constants*/) {
    return {};
  }
  static void before_step(auto& /*state*/) {}
  /// Runs before `slopes`. It may change the point `y`, and writes the arguments of the exponentials.
  template <class Real>
  static void prepare(Real* /*y*/, const auto& /*state*/, const auto& /*constants*/, Real* /*exponents*/) {}
  /// Asked after each substep, before `after_substep`.
  static auto is_unstable(const auto& state) { return decltype(state.step_size < 0.0){}; }
  /// Returns whether the neuron fires. `spikes` is the step's first input channel after its first substep, then 0.
  template <class Real>
  static auto after_substep(auto& /*state*/, const auto& /*constants*/, const Real& spikes) {
    return decltype(spikes < 0.0){};
  }

  template <class Model, class Real>
  static void advance(const Blocks<Model, Real>& blocks) {
    ode::advance(blocks);
  }
};

/// The field of `y[index]`.
Field variable(std::string_view name, int index, double initial, std::string_view unit, Range range,
               std::string_view doc);
/// The fields of the other members of `OdeState`.
FieldTable ode_fields();

/// Counts down one step of the refractory period.
template <class Real>
void count_down(Real& refractory_steps) {
  refractory_steps = max(refractory_steps - 1.0, 0.0);
}

}  // namespace nestling
