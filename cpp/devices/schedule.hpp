#pragma once

#include "nestling/devices/generator.hpp"

namespace nestling {

/// A value that changes at given times. New times leave the present value in force until the first of them.
struct Schedule : GeneratorSettings {
  Reals times, values;
  bool allow_offgrid_times;
  std::int64_t given_at, trial;
  double held_value;

  struct Keys {
    std::string_view times, values, unit;
  };
  struct Level {
    double value;
    Step until;
  };

  static FieldTable fields(const Keys& keys);
  /// Checks this, the outcome of `update` on `old`, and moves its times onto the grid.
  void settle(const Schedule& old, const Keys& keys, const Update& update);
  /// Holds `value` from now until the next of the times.
  void begin_with(double value, const Environment& environment);
  /// A value is sent from the step that ends at its time.
  Level level_in(Step step, TimeGrid grid, Seed seed) const;
};

}  // namespace nestling
