#pragma once

// Refractoriness and spike detection, for models that keep all rare work behind one branch.

#include <numbers>

#include "nestling/neurons/model.hpp"

namespace nestling {

inline double step_count(double ms, TimeGrid grid) { return static_cast<double>(grid.steps(ms)); }

/// Takes one off each counter that is still running, and returns which those were.
template <class Real>
typename Real::Mask count_down(Real& steps) {
  const auto running = steps > 0.0;
  steps -= select(running, 1.0, Real(0.0));
  return running;
}

/// `V >= threshold`, but true for NaN as well, so that the branch for spikes also catches a diverged neuron.
template <class Real>
typename Real::Mask reaches(const Real& V, const Real& threshold) {
  return !(V < threshold);
}

template <class Model, class Real>
void require_finite(const Io<Model, Real>& io, const typename Real::Mask& among, const Real& V) {
  if (const unsigned lanes = io.lanes(among & !(abs(V) <= largest))) [[unlikely]] {
    io.fail(std::countr_zero(lanes), "NumericalInstability", "the membrane potential has diverged");
  }
}

/// A cheap test for `0 < x` and `2^exponent < x`. It may say no when the two are within 7%, and does so for NaN.
/// Escape noise uses it to rule out nearly every spike without computing the exponential.
template <class Real>
typename Real::Mask surely_exceeds_power_of_two(const Real& x, const Real& exponent) {
  // Read as a fixed-point number, the bits of a double are a chord of the logarithm, and so never above it.
  using Bits = Vector<std::uint64_t, Real::width>;
  constexpr double fixed_point_unit = 0x1p32;
  Real logarithm;
#pragma GCC unroll 4
  for (int i = 0; i < block_size / Real::width; ++i) {
    const Bits bits = reinterpret_cast<Bits>(x.part[i]) >> 32 | std::bit_cast<std::uint64_t>(fixed_point_unit);
    logarithm.part[i] = reinterpret_cast<Vector<double, Real::width>>(bits);
  }
  constexpr double margin_for_rounding = 0x1p-10;
  return (logarithm - (fixed_point_unit + 1023 + margin_for_rounding) > exponent) & (x > 0.0);
}

}  // namespace nestling
