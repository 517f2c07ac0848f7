#pragma once

// Inline functions for the inner loops of the adaptive solver, good to a few units in the last place.

#include <numbers>

#include "nestling/core/lanes.hpp"

namespace nestling {

/// Several blocks of lanes whose operations alternate. A long formula is a chain in which each operation waits for
/// the one before, and the processor looks too little ahead to find another by itself.
template <class Real, int Count>
struct Interleaved {
  Real block[Count];

  template <class Make>
  static Interleaved each(const Make& make) {
    Interleaved result;
#pragma GCC unroll 4
    for (int i = 0; i < Count; ++i) result.block[i] = make(i);
    return result;
  }
  Interleaved() = default;
  Interleaved(double value) {  // NOLINT(google-explicit-constructor): numbers mix freely with lanes
#pragma GCC unroll 4
    for (Real& lanes : block) lanes = value;
  }
#define NESTLING_BINARY(name, formula)                                  \
  friend Interleaved name(const Interleaved& a, const Interleaved& b) { \
    return each([&](int i) { return formula; });                        \
  }
  NESTLING_BINARY(operator+, a.block[i] + b.block[i])
  NESTLING_BINARY(operator-, a.block[i] - b.block[i])
  NESTLING_BINARY(operator*, a.block[i] * b.block[i])
  NESTLING_BINARY(min, min(a.block[i], b.block[i]))
  NESTLING_BINARY(max, max(a.block[i], b.block[i]))
#undef NESTLING_BINARY
};

/// The double whose exponent field is the low bits of `x`.
template <int Width>
Lanes<Width> low_bits_as_exponent(const Lanes<Width>& x) {
  Lanes<Width> result;
#pragma GCC unroll 4
  for (int i = 0; i < block_size / Width; ++i) {
    result.part[i] =
        reinterpret_cast<Vector<double, Width>>(reinterpret_cast<Vector<std::uint64_t, Width>>(x.part[i]) << 52);
  }
  return result;
}

template <class Real, int Count>
Interleaved<Real, Count> low_bits_as_exponent(const Interleaved<Real, Count>& x) {
  return x.each([&](int i) { return low_bits_as_exponent(x.block[i]); });
}

/// e^x. It is 0 below -708.7 and infinite above 709.4, and passes NaN on.
template <class Real>
Real exponential(const Real& x) {
  // Adding this rounds to a whole number, and leaves it in the low bits with the bias of an exponent.
  constexpr double shift = 0x1.8p52 + 1023;
  // The first part of log(2) has so few bits that its multiples are exact.
  constexpr double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
  const Real bounded = min(max(x, -709.0), 710.0);
  // x = r + k log(2), so that e^x = e^r 2^k.
  const Real shifted = bounded * std::numbers::log2e + shift;
  const Real k = shifted - shift;
  const Real r = bounded - k * ln2_high - k * ln2_low;
  // Taylor's series, summed in pairs that run side by side.
  const Real r2 = r * r, r4 = r2 * r2;
  const Real from_2 = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Real from_6 = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Real from_10 = (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600);
  return (1.0 + (r + r2 * (from_2 + r4 * (from_6 + r4 * from_10)))) * low_bits_as_exponent(shifted);
}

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

}  // namespace nestling
