#pragma once

// Lanes of AVX-512, where a block is one register and a mask is a number. They give the bits of the narrower ones.
// Code asks for them with `run_in_widest_lanes`; the models of users keep to `run_in_lanes`.

#include "nestling/core/lanes.hpp"

#if defined(__x86_64__) && !defined(NESTLING_WITHOUT_AVX512)
#include <immintrin.h>
#define NESTLING_AVX512 __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl")))
#endif

namespace nestling {

#if defined(NESTLING_AVX512)
template <>
struct LaneMask<8> {
  __mmask8 lanes;

  unsigned bits() const { return lanes; }
  NESTLING_AVX512 friend LaneMask operator&(LaneMask a, LaneMask b) { return {_kand_mask8(a.lanes, b.lanes)}; }
  NESTLING_AVX512 friend LaneMask operator|(LaneMask a, LaneMask b) { return {_kor_mask8(a.lanes, b.lanes)}; }
  NESTLING_AVX512 friend LaneMask operator!(LaneMask a) { return {_knot_mask8(a.lanes)}; }
  friend bool any(LaneMask mask) { return mask.lanes != 0; }
};

template <>
struct Lanes<8> {
  using Mask = LaneMask<8>;
  static constexpr int width = 8;
  Vector<double, 8> part[1];

  Lanes() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): numbers mix freely with lanes
  NESTLING_AVX512 Lanes(double value) : part{_mm512_set1_pd(value)} {}
  // With a copy of its own, the type is passed in memory wherever a call is not inlined, whatever the caller's target.
  NESTLING_AVX512 Lanes(const Lanes& other) : part{other.part[0]} {}
  NESTLING_AVX512 Lanes& operator=(const Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    part[0] = other.part[0];
    return *this;
  }

  NESTLING_AVX512 static Lanes load(const double* from) { return of(_mm512_loadu_pd(from)); }
  NESTLING_AVX512 void store(double* to) const { *reinterpret_cast<Vector<double, 8>*>(to) = part[0]; }
  double& operator[](int lane) { return reinterpret_cast<double*>(part)[lane]; }
  double operator[](int lane) const { return reinterpret_cast<const double*>(part)[lane]; }

#define NESTLING_ARITHMETIC(op) \
  NESTLING_AVX512 friend Lanes operator op(const Lanes& a, const Lanes& b) { return of(a.part[0] op b.part[0]); }
  NESTLING_ARITHMETIC(+)
  NESTLING_ARITHMETIC(-)
  NESTLING_ARITHMETIC(*)
  NESTLING_ARITHMETIC(/)
#undef NESTLING_ARITHMETIC
#define NESTLING_COMPARISON(op, predicate)                                  \
  NESTLING_AVX512 friend Mask operator op(const Lanes& a, const Lanes& b) { \
    return {_mm512_cmp_pd_mask(a.part[0], b.part[0], predicate)};           \
  }
  NESTLING_COMPARISON(<, _CMP_LT_OQ)
  NESTLING_COMPARISON(<=, _CMP_LE_OQ)
  NESTLING_COMPARISON(>, _CMP_GT_OQ)
  NESTLING_COMPARISON(>=, _CMP_GE_OQ)
  NESTLING_COMPARISON(==, _CMP_EQ_OQ)
  NESTLING_COMPARISON(!=, _CMP_NEQ_UQ)
#undef NESTLING_COMPARISON

  Lanes& operator+=(const Lanes& other) { return *this = *this + other; }
  Lanes& operator-=(const Lanes& other) { return *this = *this - other; }
  Lanes& operator*=(const Lanes& other) { return *this = *this * other; }
  friend Lanes operator-(const Lanes& a) { return Lanes(-0.0) - a; }

  NESTLING_AVX512 friend Lanes select(const Mask& mask, const Lanes& chosen, const Lanes& otherwise) {
    return of(_mm512_mask_blend_pd(mask.lanes, otherwise.part[0], chosen.part[0]));
  }
  // The masked forms, since GCC warns of the undefined register in the others.
  NESTLING_AVX512 friend Lanes min(const Lanes& a, const Lanes& b) {
    return of(_mm512_maskz_min_pd(0xff, b.part[0], a.part[0]));
  }
  NESTLING_AVX512 friend Lanes max(const Lanes& a, const Lanes& b) {
    return of(_mm512_maskz_max_pd(0xff, b.part[0], a.part[0]));
  }
  NESTLING_AVX512 friend Lanes abs(const Lanes& a) { return of(_mm512_abs_pd(a.part[0])); }
  friend Lanes exp(const Lanes& a) {
    Lanes result = a;
    exp_in_place(&result[0], block_size);
    return result;
  }
  static void exp_in_place(double* values, std::size_t count) { detail::exp_avx2(values, count); }

 private:
  NESTLING_AVX512 static Lanes of(const __m512d& values) {
    Lanes result;
    result.part[0] = values;
    return result;
  }
};

namespace detail {
template <class Body>
NESTLING_AVX512 __attribute__((flatten, noinline)) void run_avx512(const Body& body) {
  body(std::type_identity<Lanes<8>>{});
}
}  // namespace detail
#endif

/// Some CPUs slow down for a while after AVX-512, so it is not for a handful of numbers.
inline bool suits_wide_lanes(std::size_t numbers) { return numbers >= 128 && detail::uses_avx512(); }

/// Like `run_in_lanes`, for work on that many numbers.
template <class Body>
void run_in_widest_lanes([[maybe_unused]] std::size_t numbers, const Body& body) {
#if defined(NESTLING_AVX512)
  if (suits_wide_lanes(numbers)) return detail::run_avx512(body);
#endif
  run_in_lanes(body);
}

/// Runs `body()` as a function of its own, compiled for the instruction set of `Real`.
template <class Real, class Body>
void out_of_line(const Body& body) {
  const auto call = [&body](auto) { body(); };
  if constexpr (Real::width == 2) detail::run_baseline(call);
#if defined(__x86_64__)
  if constexpr (Real::width == 4) detail::run_avx2(call);
#endif
#if defined(NESTLING_AVX512)
  if constexpr (Real::width == 8) detail::run_avx512(call);
#endif
}

}  // namespace nestling
