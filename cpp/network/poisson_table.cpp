#include "nestling/network/poisson_table.hpp"

#include <algorithm>
#include <cmath>

#include "nestling/core/lanes.hpp"

namespace nestling {
namespace {

constexpr double largest_tabulated_mean = 256;
constexpr double tail = 0x1p32 - 0x1p12;
constexpr double rare = 0.002;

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
  std::size_t done = 0;
  run_in_lanes([&]<class Real>(std::type_identity<Real>) {
    constexpr std::size_t width = 2 * Real::width, registers = 4, tile = width * registers;
    using Words = Vector<std::int32_t, width>;
    const std::uint32_t* thresholds = thresholds_.data();
    const auto common = static_cast<std::int32_t>(common_);
    std::size_t first = 0;
    for (; first + tile <= size; first += tile) {
      // Flipping the top bit lets the signed comparison, which is the only one there is, order unsigned words.
      Words flipped[registers], missed[registers] = {}, beyond = {};
#pragma GCC unroll 4
      for (std::size_t r = 0; r < registers; ++r) {
        flipped[r] = reinterpret_cast<const Words*>(words + first)[r] ^ INT32_MIN;
      }
      for (std::int32_t k = 0; k < common; ++k) {
        const Words threshold = (Words{} + static_cast<std::int32_t>(thresholds[k])) ^ INT32_MIN;
#pragma GCC unroll 4
        for (std::size_t r = 0; r < registers; ++r) missed[r] += threshold > flipped[r];
      }
#pragma GCC unroll 4
      for (std::size_t r = 0; r < registers; ++r) {
        reinterpret_cast<Words*>(counts + first)[r] = missed[r] + common;
        beyond |= missed[r] == 0;
      }
      const auto halves = reinterpret_cast<Vector<std::int64_t, Real::width>>(beyond);
      const auto signs = halves | (halves << 32);
      if (detail::sign_bits(reinterpret_cast<const std::int64_t*>(&signs),
                            std::integral_constant<int, Real::width>{})) {
        for (std::size_t i = first; i < first + tile; ++i) {
          if (counts[i] == common_) one_by_one(i, i + 1);
        }
      }
    }
    done = first;
  });
  one_by_one(done, size);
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
