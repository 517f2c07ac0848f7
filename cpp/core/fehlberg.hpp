#pragma once

// The Runge-Kutta-Fehlberg 4(5) pair, and the rule by which GSL's `odeiv` sizes its steps, in lanes.

#include <numbers>

#include "nestling/core/lanes.hpp"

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

/// The natural logarithm of positive, normal numbers.
template <class Real>
Real logarithm(const Real& x) {
  using Bits = Vector<std::uint64_t, Real::width>;
  using Doubles = Vector<double, Real::width>;
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  // x = mantissa * 2^exponent, with the mantissa within a factor sqrt(2) of 1.
  Real mantissa, exponent;
#pragma GCC unroll 4
  for (int i = 0; i < block_size / Real::width; ++i) {
    const auto bits = reinterpret_cast<Bits>(x.part[i]);
    const Bits biased = (bits + (one - root_half)) >> 52;
    mantissa.part[i] = reinterpret_cast<Doubles>(bits + one - (biased << 52));
    exponent.part[i] = reinterpret_cast<Doubles>(biased | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
  }
  // log(m) = 2 atanh(s), whose series is summed as two halves that run side by side.
  const Real s = (mantissa - 1.0) / (mantissa + 1.0);
  const Real s2 = s * s, s4 = s2 * s2;
  const Real even = 1.0 + s4 * (1.0 / 5 + s4 * (1.0 / 9 + s4 * (1.0 / 13 + s4 * (1.0 / 17))));
  const Real odd = 1.0 / 3 + s4 * (1.0 / 7 + s4 * (1.0 / 11 + s4 * (1.0 / 15 + s4 * (1.0 / 19))));
  return exponent * std::numbers::ln2 + 2.0 * s * (even + s2 * odd);
}

/// The logarithm of the factor by which the order of the method suggests scaling a step with this error ratio.
template <class Real>
Real log_suggested_factor(const Real& error_ratio) {
  const Real bounded = min(max(error_ratio, 1e-6), 1e4);  // Beyond these, the factor is at one of its bounds.
  return logarithm(bounded) * select(error_ratio > reject_above, Real(-1.0 / 5), Real(-1.0 / 6));
}

template <class Real>
struct Verdict {
  typename Real::Mask accepted;
  Real next_size;
};

/// Judges a step of `size` that ended at time `end`.
template <class Real>
Verdict<Real> judge(const Real& error_ratio, const Real& suggested_factor, const typename Real::Mask& is_finite,
                    const Real& size, const Real& end) {
  const Real factor = 0.9 * suggested_factor;
  const Real smaller = max(factor, least_factor) * size;
  const Real larger = min(max(factor, 1.0), greatest_factor) * size;
  // A step too small to move the clock is no use, so the one before it stands.
  const auto too_coarse = (error_ratio > reject_above) & (smaller < size) & (end + smaller != end);
  const Real otherwise = select(is_finite, select(error_ratio < grow_below, larger, size), least_factor * size);
  return {is_finite & !too_coarse, select(too_coarse, smaller, otherwise)};
}

}  // namespace nestling::fehlberg
