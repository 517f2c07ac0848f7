#pragma once

#include <algorithm>

#include "nestling/core/errors.hpp"
#include "nestling/core/limits.hpp"
#include "nestling/core/time_grid.hpp"

namespace nestling {

/// The shortest and the longest delay, in steps. They follow the connections until they are fixed, by the user or
/// by the first run, since the slices of time and the input buffers are cut to them.
struct DelayRange {
  Step shortest = never;
  Step longest = 0;
  bool set_by_user = false;
  bool has_run = false;

  bool empty() const { return longest == 0; }
  Step min() const { return empty() ? 1 : shortest; }
  Step max() const { return empty() ? 1 : longest; }
  void include(const DelayRange& other) {
    shortest = std::min(shortest, other.shortest);
    longest = std::max(longest, other.longest);
  }

  /// Rounds a delay to steps and widens the range to hold it. Throws BadDelay if it cannot.
  std::uint32_t admit(double ms, TimeGrid grid) {
    const Step steps = ms == ms ? grid.nearest_step(ms) : 0;
    if (steps < shortest || steps > longest) [[unlikely]]
      widen(steps, ms, grid);
    return static_cast<std::uint32_t>(steps);
  }

 private:
  void widen(Step steps, double ms, TimeGrid grid) {
    if (steps < 1)
      throw BadDelay("delay must be at least the resolution of ", grid.resolution(), " ms, got ", ms, " ms");
    if (steps > limits::delay_steps) {
      throw BadDelay("delay must be at most ", limits::delay_steps, " steps, got ", ms, " ms");
    }
    if (set_by_user || has_run) {
      throw BadDelay("delay must be between min_delay ", grid.to_ms(min()), " ms and max_delay ", grid.to_ms(max()),
                     " ms, got ", ms, " ms",
                     set_by_user ? "" : ". The first Simulate fixes both; to leave room, set them before connecting");
    }
    include({steps, steps});
  }
};

}  // namespace nestling
