#include "nestling/devices/basic_device.hpp"

namespace nestling {

StepRange StepRange::in_whole_slices(Step length) const {
  const auto next_start = [&](Step step) {
    return std::min(never, (std::max<Step>(step, 0) + length - 1) / length * length);
  };
  return {next_start(begin), next_start(end)};
}

FieldTable Window::fields() {
  return {
      parameter("origin", &Window::origin, 0.0, "ms", non_negative_or_infinite, "Time that start and stop count from"),
      parameter("start", &Window::start, 0.0, "ms", non_negative_or_infinite, "The device is on after this time"),
      parameter("stop", &Window::stop, largest, "ms", non_negative_or_infinite, "The device is on up to this time"),
      remembered("was_simulated", &Window::was_simulated, "Whether the device has taken part in a run"),
  };
}

StepRange Window::steps(TimeGrid grid, Step shift) const {
  const auto after_origin = [&](double ms) {
    const Step sum = grid.steps(origin) + grid.steps(ms);
    return sum >= never ? never : sum + shift;
  };
  return {after_origin(start), after_origin(stop)};
}

Field reading(std::string_view name, Field::Type type, std::string_view unit, std::string_view doc) {
  return detail::make_field(name, Field::Role::computed, type, 0, {}, unit, unbounded, doc).read_only();
}

double rounded_up(double ms, TimeGrid grid) {
  const Step steps = grid.steps(ms);
  return steps >= never ? largest : steps <= -never ? -largest : grid.to_ms(steps);
}

double on_grid(std::string_view key, double ms, TimeGrid grid) {
  if (!grid.on_grid(ms)) {
    throw BadProperty(key, " must be a multiple of the resolution ", grid.resolution(), " ms, got ", ms, " ms");
  }
  return rounded_up(ms, grid);
}

double whole_steps(std::string_view key, double ms, TimeGrid grid) {
  if (const Step steps = grid.steps(ms); steps < 1 || steps >= never || !grid.on_grid(ms)) {
    throw Error("StepMultipleRequired", join(key, " must be a positive multiple of the resolution ", grid.resolution(),
                                             " ms, got ", ms, " ms"));
  }
  return rounded_up(ms, grid);
}

Dictionary TabledDevice::status(const Environment& environment) const {
  Dictionary status;
  for (const Field& field : fields()) {
    if (shows(field)) status.set(field.name, get(field, environment));
  }
  return status;
}

// The model's defaults may date from another resolution.
void TabledDevice::created(const Environment& environment) {
  for (double* time : {&window().origin, &window().start, &window().stop}) *time = rounded_up(*time, environment.grid);
}

Update TabledDevice::assign(Window& next, const Dictionary& values, const Environment& environment) const {
  Update update{values, environment};
  for (const auto& [key, value] : values) {
    const Field* field = fields().find(key);
    if (!field) throw_unknown_key(model, key, fields().keys());
    if (!field->writable) {
      field->require_unchanged(value, get(*field, environment));
      continue;
    }
    if (field->is_list() && !value.is_list()) throw TypeMismatch(key, " must be a list, got ", value.describe());
    if (field->role == Field::Role::parameter) field->store(&next, value);
    if (value != get(*field, environment)) update.changed_keys.emplace_back(field->name);
  }
  if (update.changes("origin")) next.origin = on_grid("origin", next.origin, environment.grid);
  if (update.changes("start")) next.start = on_grid("start", next.start, environment.grid);
  if (update.changes("stop")) next.stop = on_grid("stop", next.stop, environment.grid);
  require_at_most("start", next.start, "stop", next.stop);
  return update;
}

}  // namespace nestling
