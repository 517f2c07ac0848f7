#include "nestling/devices/schedule.hpp"

namespace nestling {

FieldTable Schedule::fields(const Keys& keys) {
  return GeneratorSettings::fields() +
         FieldTable{
             parameter(keys.times, &Schedule::times, Reals{}, "ms", positive,
                       "Times of the changes; origin does not move them"),
             parameter(keys.values, &Schedule::values, Reals{}, keys.unit, finite, "The value from each time on"),
             parameter("allow_offgrid_times", &Schedule::allow_offgrid_times, false,
                       "Round times up to the end of their step"),
             remembered("given_at", &Schedule::given_at, "The step at which the times were given"),
             remembered("trial", &Schedule::trial, "How often the clock had been set back by then"),
             remembered("held_value", &Schedule::held_value, "The value at that step"),
         };
}

void Schedule::settle(const Schedule& old, const Keys& keys, const Update& update) {
  const Environment& environment = update.environment;
  const TimeGrid grid = environment.grid;
  if (update.gives(keys.times) != update.gives(keys.values)) {
    throw BadProperty(keys.times, " and ", keys.values, " must be set together");
  }
  if (update.changes("allow_offgrid_times") && !update.gives(keys.times) && !times.empty()) {
    throw BadProperty("allow_offgrid_times can only be changed together with ", keys.times,
                      ", or while there are none");
  }
  require_same_length(keys.times, times.size(), keys.values, values.size());
  if (!update.changes(keys.times) && !update.changes(keys.values)) return;
  const std::string each_time = join("each of ", keys.times);
  double previous = 0;
  for (double& time : times) {
    const double given = time;
    time = allow_offgrid_times ? rounded_up(time, grid) : on_grid(each_time, time, grid);
    if (time <= previous) {
      throw BadProperty(keys.times, " must lie in strictly increasing steps, got ", given, " ms after ", previous,
                        " ms");
    }
    previous = time;
  }
  begin_with(old.level_in(environment.now - 1, grid, environment.seed).value, environment);
}

void Schedule::begin_with(double value, const Environment& environment) {
  held_value = value;
  given_at = environment.now;
  trial = environment.seed.trial;
}

Schedule::Level Schedule::level_in(Step step, TimeGrid grid, Seed seed) const {
  const auto next = std::ranges::partition_point(times, [&](double time) { return grid.steps(time) <= step + 1; });
  const Step until = next == times.end() ? never : grid.steps(*next) - 1;
  // Once the clock has been set back, the whole schedule plays.
  const bool is_replay = trial != seed.trial;
  if (next == times.begin()) return {is_replay ? 0 : held_value, until};
  if (!is_replay && grid.steps(next[-1]) <= given_at) return {held_value, until};
  return {values.at(static_cast<std::size_t>(next - times.begin()) - 1), until};
}

}  // namespace nestling
