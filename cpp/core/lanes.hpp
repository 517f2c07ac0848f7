#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if defined(__x86_64__)
#include <emmintrin.h>
#define NESTLING_AVX2 __attribute__((target("avx2")))
#endif

// Lanes are the compiler's own vector types. Only functions marked NESTLING_AVX2 hold AVX2 code, and they
// are reached through `run_in_lanes` alone, so the linker can never hand such a copy to a baseline caller.

namespace nestling {

/// Neurons are stored and stepped in blocks of this many, whatever the instruction set.
inline constexpr int block_size = 8;

enum class InstructionSet : std::uint8_t { baseline, avx2 };
/// The best set of this CPU, unless the environment variable NESTLING_SIMD names a lower one.
InstructionSet instruction_set();
const char* instruction_set_name();

namespace detail {

template <class T, int Count>
struct VectorOf {
  // NOLINTNEXTLINE(modernize-use-using): an alias would drop the attributes
  typedef T type __attribute__((vector_size(Count * sizeof(T)), aligned(sizeof(T))));
};

using Pair = VectorOf<double, 2>::type;

// Given a comparison with a constant, GCC would not choose the single instructions for `min` and `max`.
#if defined(__x86_64__)
using Quartet = VectorOf<double, 4>::type;
inline void min_of(const Pair& a, const Pair& b, Pair& result) { result = _mm_min_pd(b, a); }
inline void max_of(const Pair& a, const Pair& b, Pair& result) { result = _mm_max_pd(b, a); }
NESTLING_AVX2 inline void min_of(const Quartet& a, const Quartet& b, Quartet& result) {
  result = __builtin_ia32_minpd256(b, a);
}
NESTLING_AVX2 inline void max_of(const Quartet& a, const Quartet& b, Quartet& result) {
  result = __builtin_ia32_maxpd256(b, a);
}
inline unsigned sign_bits(const std::int64_t* lanes, std::integral_constant<int, 2>) {
  return static_cast<unsigned>(_mm_movemask_pd(_mm_loadu_pd(reinterpret_cast<const double*>(lanes))));
}
NESTLING_AVX2 inline unsigned sign_bits(const std::int64_t* lanes, std::integral_constant<int, 4>) {
  // The builtin spares every model file <immintrin.h>, which takes a second to compile.
  return static_cast<unsigned>(__builtin_ia32_movmskpd256(*reinterpret_cast<const VectorOf<double, 4>::type*>(lanes)));
}
#else
inline void min_of(const Pair& a, const Pair& b, Pair& result) { result = b < a ? b : a; }
inline void max_of(const Pair& a, const Pair& b, Pair& result) { result = a < b ? b : a; }
inline unsigned sign_bits(const std::int64_t* lanes, std::integral_constant<int, 2>) {
  return static_cast<unsigned>((lanes[0] & 1) | (lanes[1] & 2));
}
#endif

/// Whether the built-in models go beyond `InstructionSet::avx2`.
bool uses_avx512();

// Both give the same bits.
void exp_baseline(double* values, std::size_t count);
void exp_avx2(double* values, std::size_t count);

}  // namespace detail

/// `Count` elements of type `T` in one register.
template <class T, int Count>
using Vector = typename detail::VectorOf<T, Count>::type;

#define NESTLING_EACH_PART _Pragma("GCC unroll 4") for (int i = 0; i < block_size / Width; ++i)

/// One truth value for each neuron of a block.
template <int Width>
struct LaneMask {
  Vector<std::int64_t, Width> part[block_size / Width];

  /// Bit `i` is lane `i`.
  unsigned bits() const {
    unsigned all = 0;
    NESTLING_EACH_PART {
      const auto lanes = part[i];
      all |= detail::sign_bits(reinterpret_cast<const std::int64_t*>(&lanes), std::integral_constant<int, Width>{})
             << (i * Width);
    }
    return all;
  }
  friend LaneMask operator&(const LaneMask& a, const LaneMask& b) {
    LaneMask result;
    NESTLING_EACH_PART result.part[i] = a.part[i] & b.part[i];
    return result;
  }
  friend LaneMask operator|(const LaneMask& a, const LaneMask& b) {
    LaneMask result;
    NESTLING_EACH_PART result.part[i] = a.part[i] | b.part[i];
    return result;
  }
  friend LaneMask operator!(const LaneMask& a) {
    LaneMask result;
    NESTLING_EACH_PART result.part[i] = ~a.part[i];
    return result;
  }
  friend bool any(const LaneMask& mask) {
    Vector<std::int64_t, Width> merged = {};
    NESTLING_EACH_PART merged |= mask.part[i];
    return detail::sign_bits(reinterpret_cast<const std::int64_t*>(&merged), std::integral_constant<int, Width>{}) != 0;
  }
};

/// One double for each neuron of a block, in registers of `Width`. Every width gives the same bits.
template <int Width>
struct Lanes {
  using Mask = LaneMask<Width>;
  static constexpr int width = Width;
  Vector<double, Width> part[block_size / Width];

  Lanes() = default;
  Lanes(double value) : part{} {  // NOLINT(google-explicit-constructor): numbers mix freely with lanes
    // Assigned directly, GCC would fill each part one element at a time.
    const Vector<double, Width> all = value - Vector<double, Width>{};
    NESTLING_EACH_PART part[i] = all;
  }
  // Copying part by part keeps whole registers; the default copy may move halves through memory.
  Lanes(const Lanes& other) { NESTLING_EACH_PART part[i] = other.part[i]; }
  Lanes& operator=(const Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    NESTLING_EACH_PART part[i] = other.part[i];
    return *this;
  }

  static Lanes load(const double* from) {
    Lanes result;
    NESTLING_EACH_PART result.part[i] = reinterpret_cast<const Vector<double, Width>*>(from)[i];
    return result;
  }
  void store(double* to) const { NESTLING_EACH_PART reinterpret_cast<Vector<double, Width>*>(to)[i] = part[i]; }
  double& operator[](int lane) { return reinterpret_cast<double*>(part)[lane]; }
  double operator[](int lane) const { return reinterpret_cast<const double*>(part)[lane]; }

#define NESTLING_BINARY(Result, op)                             \
  friend Result operator op(const Lanes& a, const Lanes& b) {   \
    Result result;                                              \
    NESTLING_EACH_PART result.part[i] = a.part[i] op b.part[i]; \
    return result;                                              \
  }
  NESTLING_BINARY(Lanes, +)
  NESTLING_BINARY(Lanes, -)
  NESTLING_BINARY(Lanes, *)
  NESTLING_BINARY(Lanes, /)
  NESTLING_BINARY(Mask, <)
  NESTLING_BINARY(Mask, <=)
  NESTLING_BINARY(Mask, >)
  NESTLING_BINARY(Mask, >=)
  NESTLING_BINARY(Mask, ==)
  NESTLING_BINARY(Mask, !=)
#undef NESTLING_BINARY

  Lanes& operator+=(const Lanes& other) { return *this = *this + other; }
  Lanes& operator-=(const Lanes& other) { return *this = *this - other; }
  Lanes& operator*=(const Lanes& other) { return *this = *this * other; }
  friend Lanes operator-(const Lanes& a) { return Lanes(-0.0) - a; }

  friend Lanes select(const Mask& mask, const Lanes& chosen, const Lanes& otherwise) {
    using Bits = Vector<std::int64_t, Width>;
    Lanes result;
    NESTLING_EACH_PART {
      result.part[i] =
          reinterpret_cast<Vector<double, Width>>((mask.part[i] & reinterpret_cast<Bits>(chosen.part[i])) |
                                                  (~mask.part[i] & reinterpret_cast<Bits>(otherwise.part[i])));
    }
    return result;
  }
  /// Like std::min and std::max, these pass on a NaN in `a`.
  friend Lanes min(const Lanes& a, const Lanes& b) {
    Lanes result;
    NESTLING_EACH_PART detail::min_of(a.part[i], b.part[i], result.part[i]);
    return result;
  }
  friend Lanes max(const Lanes& a, const Lanes& b) {
    Lanes result;
    NESTLING_EACH_PART detail::max_of(a.part[i], b.part[i], result.part[i]);
    return result;
  }
  friend Lanes abs(const Lanes& a) {
    using Bits = Vector<std::int64_t, Width>;
    Lanes result;
    NESTLING_EACH_PART {
      result.part[i] = reinterpret_cast<Vector<double, Width>>(reinterpret_cast<Bits>(a.part[i]) & INT64_MAX);
    }
    return result;
  }
  friend Lanes exp(const Lanes& a) {
    Lanes result = a;
    exp_in_place(&result[0], block_size);
    return result;
  }
  /// For `count` numbers, a multiple of `block_size`. Many at once hide the latency of each.
  static void exp_in_place(double* values, std::size_t count) {
    if constexpr (Width == 2) {
      detail::exp_baseline(values, count);
    } else {
      detail::exp_avx2(values, count);
    }
  }
};

#undef NESTLING_EACH_PART

// The same vocabulary for one number, so that a formula can be written once for both.
inline double select(bool mask, double chosen, double otherwise) { return mask ? chosen : otherwise; }
inline double min(double a, double b) { return b < a ? b : a; }
inline double max(double a, double b) { return a < b ? b : a; }
inline bool any(bool mask) { return mask; }
using std::abs;
using std::exp;

/// Calls `visit(lane)` for each set bit.
template <class Visit>
void for_each_lane(unsigned bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) visit(std::countr_zero(bits));
}

namespace detail {
template <class Body>
__attribute__((flatten, noinline)) void run_baseline(const Body& body) {
  body(std::type_identity<Lanes<2>>{});
}
#if defined(__x86_64__)
template <class Body>
NESTLING_AVX2 __attribute__((flatten, noinline)) void run_avx2(const Body& body) {
  body(std::type_identity<Lanes<4>>{});
}
#endif
}  // namespace detail

/// Calls `body(std::type_identity<Real>)`, inlined whole and compiled for the instruction set in use.
template <class Body>
void run_in_lanes(const Body& body) {
#if defined(__x86_64__)
  if (instruction_set() == InstructionSet::avx2) return detail::run_avx2(body);
#endif
  detail::run_baseline(body);
}

}  // namespace nestling
