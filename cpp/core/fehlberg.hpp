#pragma once

// The Runge-Kutta-Fehlberg 4(5) pair, and the rule by which GSL's `odeiv` sizes its steps, in lanes.

#include "nestling/core/lane_math.hpp"

namespace nestling::fehlberg {

inline constexpr int stages = 6;

/// Row `i` weights the slopes so far to give the point of stage `i + 1`. The last row gives the fifth-order result.
inline constexpr double weights[stages][stages] = {
    {1.0 / 4},
    {3.0 / 32, 9.0 / 32},
    {1932.0 / 2197, -7200.0 / 2197, 7296.0 / 2197},
    {439.0 / 216, -8.0, 3680.0 / 513, -845.0 / 4104},
    {-8.0 / 27, 2.0, -3544.0 / 2565, 1859.0 / 4104, -11.0 / 40},
    {16.0 / 135, 0.0, 6656.0 / 12825, 28561.0 / 56430, -9.0 / 50, 2.0 / 55},
};
/// The fifth-order result less the fourth-order one.
inline constexpr double error_weights[stages] = {1.0 / 360, 0.0, -128.0 / 4275, -2197.0 / 75240, 1.0 / 50, 2.0 / 55};

// Bounds on the ratio of a step's error to the tolerance.
inline constexpr double reject_above = 1.1;
inline constexpr double grow_below = 0.5;
// Bounds on the ratio of one step size to the one before.
inline constexpr double least_factor = 0.2;
inline constexpr double greatest_factor = 5.0;

/// The root of the error ratio by which the order of the method suggests dividing a step. In the lanes `with_libm`
/// it has the very bits that GSL gets; the lanes `without` it are faster. The rest are of no use.
template <class Real>
Real suggested_divisor(const Real& error_ratio, unsigned with_libm, unsigned without) {
  const Real bounded = min(max(error_ratio, 1e-6), 1e4);  // Beyond these, the factor is at one of its bounds.
  const auto too_coarse = error_ratio > reject_above;
  const Real power = select(too_coarse, Real(1.0 / 5), Real(1.0 / 6));
  Real root = without != 0 ? exponential(power * logarithm(bounded)) : Real(1.0);
  if (with_libm != 0) {
    for_each_lane(with_libm & (too_coarse | (error_ratio < grow_below)).bits(),
                  [&](int lane) { root[lane] = std::pow(bounded[lane], power[lane]); });
  }
  return root;
}

template <class Real>
struct Verdict {
  typename Real::Mask accepted;
  Real next_size;
};

/// Judges a step of `size` that ended at time `end`.
template <class Real>
Verdict<Real> judge(const Real& error_ratio, const Real& divisor, const typename Real::Mask& is_finite,
                    const Real& size, const Real& end) {
  const Real factor = 0.9 / divisor;
  const Real smaller = max(factor, least_factor) * size;
  const Real larger = min(max(factor, 1.0), greatest_factor) * size;
  // A step too small to move the clock is no use, so the one before it stands.
  const auto too_coarse = (error_ratio > reject_above) & (smaller < size) & (end + smaller != end);
  const Real otherwise = select(is_finite, select(error_ratio < grow_below, larger, size), least_factor * size);
  return {is_finite & !too_coarse, select(too_coarse, smaller, otherwise)};
}

}  // namespace nestling::fehlberg
