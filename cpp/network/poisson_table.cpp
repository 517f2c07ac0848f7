#include "nestling/network/poisson_table.hpp"

#include <algorithm>
#include <cmath>

#include "nestling/core/wide_lanes.hpp"

namespace nestling {
namespace {

constexpr double largest_tabulated_mean = 256;
constexpr double tail = 0x1p32 - 0x1p12;
constexpr double rare = 0.002;
constexpr std::size_t registers = 4;

/// Counts the thresholds that each of some registers of words reaches. Returns a bit for each that reaches all.
template <int Width>
std::uint64_t count_tile(const std::uint32_t* words, std::span<const std::uint32_t> thresholds, std::uint32_t* counts,
                         std::integral_constant<int, Width> width) {
  using Words = Vector<std::int32_t, 2 * Width>;
  // Flipping the top bit lets the signed comparison, which is the only one there is, order unsigned words.
  Words flipped[registers], missed[registers] = {}, beyond = {};
#pragma GCC unroll 4
  for (std::size_t r = 0; r < registers; ++r) flipped[r] = reinterpret_cast<const Words*>(words)[r] ^ INT32_MIN;
  for (const std::uint32_t word : thresholds) {
    const Words threshold = (Words{} + static_cast<std::int32_t>(word)) ^ INT32_MIN;
#pragma GCC unroll 4
    for (std::size_t r = 0; r < registers; ++r) missed[r] += threshold > flipped[r];
  }
#pragma GCC unroll 4
  for (std::size_t r = 0; r < registers; ++r) {
    reinterpret_cast<Words*>(counts)[r] = missed[r] + static_cast<std::int32_t>(thresholds.size());
    beyond |= missed[r] == 0;
  }
  const auto halves = reinterpret_cast<Vector<std::int64_t, Width>>(beyond);
  const auto signs = halves | (halves << 32);
  if (detail::sign_bits(reinterpret_cast<const std::int64_t*>(&signs), width) == 0) return 0;
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < registers * 2 * Width; ++i) bits |= std::uint64_t{counts[i] == thresholds.size()} << i;
  return bits;
}

#if defined(NESTLING_AVX512)
NESTLING_AVX512 std::uint64_t count_tile(const std::uint32_t* words, std::span<const std::uint32_t> thresholds,
                                         std::uint32_t* counts, std::integral_constant<int, 8>) {
  constexpr std::size_t width = 16;
  __m512i loaded[registers], reached[registers] = {};
#pragma GCC unroll 4
  for (std::size_t r = 0; r < registers; ++r) loaded[r] = _mm512_loadu_si512(words + r * width);
  for (const std::uint32_t word : thresholds) {
    const __m512i threshold = _mm512_set1_epi32(static_cast<std::int32_t>(word));
#pragma GCC unroll 4
    for (std::size_t r = 0; r < registers; ++r) {
      reached[r] = _mm512_mask_add_epi32(reached[r], _mm512_cmpge_epu32_mask(loaded[r], threshold), reached[r],
                                         _mm512_set1_epi32(1));
    }
  }
  const __m512i all = _mm512_set1_epi32(static_cast<std::int32_t>(thresholds.size()));
  std::uint64_t bits = 0;
#pragma GCC unroll 4
  for (std::size_t r = 0; r < registers; ++r) {
    _mm512_storeu_si512(counts + r * width, reached[r]);
    bits |= std::uint64_t{_mm512_cmpeq_epi32_mask(reached[r], all)} << (r * width);
  }
  return bits;
}
#endif

}  // namespace

void PoissonTable::set_mean(double mean) {
  if (mean == mean_) return;
  mean_ = mean;
  thresholds_.clear();
  common_ = 1;
  if (mean > largest_tabulated_mean) {
    thresholds_.push_back(0);
    return;
  }
  double probability = std::exp(-mean);
  for (double sum = probability; sum * 0x1p32 < tail; sum += probability) {
    thresholds_.push_back(static_cast<std::uint32_t>(std::lround(sum * 0x1p32)));
    if (sum < 1 - rare) ++common_;
    probability *= mean / static_cast<double>(thresholds_.size());
  }
  thresholds_.push_back(static_cast<std::uint32_t>(tail));
}

std::uint32_t PoissonTable::count(std::uint32_t word) const {
  if (word >= thresholds_.back()) return unsettled;
  std::uint32_t count = 0;
  while (word >= thresholds_[count]) ++count;
  return count;
}

bool PoissonTable::count(const std::uint32_t* words, std::size_t size, std::uint32_t* counts) const {
  bool any_unsettled = false;
  const auto one_by_one = [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) any_unsettled |= (counts[i] = count(words[i])) == unsettled;
  };
  run_in_widest_lanes(size, [&]<class Real>(std::type_identity<Real>) {
    constexpr std::size_t tile = 2 * Real::width * registers;
    const std::span<const std::uint32_t> thresholds(thresholds_.data(), common_);
    if (size < tile) return one_by_one(0, size);
    for (std::size_t next = 0; next < size; next += tile) {
      const std::size_t first = std::min(next, size - tile);  // The last tile may repeat some.
      auto beyond = count_tile(words + first, thresholds, counts + first, std::integral_constant<int, Real::width>{});
      for (; beyond != 0; beyond &= beyond - 1) {
        const std::size_t i = first + std::countr_zero(beyond);
        one_by_one(i, i + 1);
      }
    }
  });
  return any_unsettled;
}

std::uint32_t PoissonTable::settle(std::uint32_t word, RandomStream& random) const {
  if (mean_ > largest_tabulated_mean) return random.poisson(mean_);
  const double beyond = (0x1p32 - word - random.uniform()) * 0x1p-32;
  double probability = std::exp(-mean_);
  std::uint32_t count = 0;
  for (double rest = -std::expm1(-mean_); rest >= beyond && (probability > 1e-18 || count < mean_);
       rest -= probability) {
    probability *= mean_ / ++count;
  }
  return count;
}

}  // namespace nestling
