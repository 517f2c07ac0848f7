#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "nestling/core/time_grid.hpp"

namespace nestling {

/// What is left of a trace after `elapsed` ms. With a time constant of 0, nothing ever is.
inline double decay(double elapsed, double tau) { return tau == 0.0 ? 0.0 : std::exp(-elapsed / tau); }

/// Gives exactly `decay` over a whole number of steps, and is quick about it for one time constant.
class DecayTable {
 public:
  double operator()(Step steps, double tau) {
    if (tau == tau_ && static_cast<std::size_t>(steps) < size_) [[likely]]
      return values_[steps];
    return compute(steps, tau);
  }

 private:
  friend class DecayTables;
  double compute(Step steps, double tau);

  double tau_ = -1.0;
  TimeGrid grid_;
  std::size_t size_ = 0;
  std::vector<double> values_;
};

/// Tables for the few time constants that were asked for last.
class DecayTables {
 public:
  /// Valid until the next call.
  DecayTable& best_for(double tau, TimeGrid grid);

 private:
  std::array<DecayTable, 8> tables_;
  std::size_t oldest_ = 0;
};

}  // namespace nestling
