#pragma once

#include <span>

#include "nestling/core/lanes.hpp"

namespace nestling {

/// The index of the first value from `begin` on that is not between `low` and `high`, or the number of values.
/// It is fast where such values are rare.
inline std::size_t next_outside(std::span<const double> values, std::size_t begin, double low, double high) {
  if (begin + block_size <= values.size()) {
    run_in_lanes([&]<class Real>(std::type_identity<Real>) {
      const Real lows = low, highs = high;
      std::size_t i = begin;
      for (; i + block_size <= values.size(); i += block_size) {
        const Real lanes = Real::load(values.data() + i);
        if (const auto outside = !((lanes >= lows) & (lanes <= highs)); any(outside)) {
          i += std::countr_zero(outside.bits());
          break;
        }
      }
      begin = i;
    });
  }
  while (begin < values.size() && values[begin] >= low && values[begin] <= high) ++begin;
  return begin;
}

}  // namespace nestling
