#pragma once

#include "nestling/core/wide_lanes.hpp"

namespace nestling {
namespace detail {

template <class Count>
void widen(const Count* counts, Lanes<2>& lanes) {
  for (int lane = 0; lane < block_size; ++lane) lanes[lane] = counts[lane];
}

#if defined(__x86_64__)
template <class Count>
NESTLING_AVX2 void widen(const Count* counts, Lanes<4>& lanes) {
#pragma GCC unroll 2
  for (std::size_t i = 0; i < 2; ++i) {
    __m128i words;
    if constexpr (sizeof(Count) == 1) {
      words = _mm_cvtepu8_epi32(_mm_loadu_si32(counts + 4 * i));
    } else if constexpr (sizeof(Count) == 2) {
      words = _mm_cvtepu16_epi32(_mm_loadu_si64(counts + 4 * i));
    } else {
      words = _mm_loadu_si128(reinterpret_cast<const __m128i*>(counts + 4 * i));
    }
    lanes.part[i] = _mm256_cvtepi32_pd(words);
  }
}

template <class Count>
NESTLING_AVX512 void widen(const Count* counts, Lanes<8>& lanes) {
  __m256i words;
  if constexpr (sizeof(Count) == 1) {
    words = _mm256_cvtepu8_epi32(_mm_loadu_si64(counts));
  } else if constexpr (sizeof(Count) == 2) {
    words = _mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(counts)));
  } else {
    words = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(counts));
  }
  lanes.part[0] = _mm512_maskz_cvtepi32_pd(0xff, words);
}
#endif

}  // namespace detail

/// `sums[i] += weight * counts[i]`, for counts below 2^31. Call it inside `run_in_lanes`.
template <class Real, class Count>
void add_products(const Count* counts, std::size_t size, double weight, double* sums) {
  const Real weights = weight;
  std::size_t i = 0;
  for (; i + block_size <= size; i += block_size) {
    Real lanes;
    detail::widen(counts + i, lanes);
    (Real::load(sums + i) + weights * lanes).store(sums + i);
  }
  for (; i < size; ++i) sums[i] += weight * counts[i];
}

}  // namespace nestling
