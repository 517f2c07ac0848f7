#pragma once

#include <cstdint>

#include "nestling/core/types.hpp"

namespace nestling {

/// The grid of simulation steps. As in NEST, times are first rounded to whole tics.
struct TimeGrid {
  double tics_per_ms = 1000.0;
  std::int64_t tics_per_step = 100;

  /// Throws BadProperty unless `ms` is a positive, whole number of tics.
  static TimeGrid with_resolution(double ms, double tics_per_ms = 1000.0);

  double resolution() const { return to_ms(1); }
  double to_ms(Step steps) const { return (1.0 / tics_per_ms) * static_cast<double>(steps * tics_per_step); }
  /// Nearest tic, then up to a whole step: how NEST counts a refractory time. Saturates at `never`.
  Step steps(double ms) const;
  /// Nearest step: how NEST rounds a delay. Saturates at `never`.
  Step nearest_step(double ms) const;
  /// Whether the nearest tic is a step boundary. Unbounded times are.
  bool on_grid(double ms) const;

  friend bool operator==(const TimeGrid&, const TimeGrid&) = default;
};

}  // namespace nestling
