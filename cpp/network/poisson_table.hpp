#pragma once

#include <cstdint>
#include <vector>

#include "nestling/core/random.hpp"

namespace nestling {

/// Turns 32-bit random words into Poisson counts by comparing them with the cumulative distribution.
class PoissonTable {
 public:
  /// What a word gives if it does not settle the count: it lies in the far tail, or the mean is too large.
  static constexpr std::uint32_t unsettled = ~0U;

  void set_mean(double mean);
  /// Words below this give 0.
  std::uint32_t first_threshold() const { return thresholds_.front(); }
  std::uint32_t count(std::uint32_t word) const;
  /// Returns whether any count is `unsettled`.
  bool count(const std::uint32_t* words, std::size_t size, std::uint32_t* counts) const;
  /// Settles a count with further random numbers, so that even the rarest spikes have the right probability.
  std::uint32_t settle(std::uint32_t word, RandomStream& random) const;

 private:
  double mean_ = -1;
  /// The count is the number of these that the word reaches. Reaching the last leaves it unsettled.
  std::vector<std::uint32_t> thresholds_;
  /// How many thresholds are compared in lanes; few words reach further.
  std::uint32_t common_ = 0;
};

}  // namespace nestling
