#pragma once

#include <algorithm>

#include "nestling/devices/device.hpp"

namespace nestling {

/// The steps from `begin` up to, but not including, `end`.
struct StepRange {
  Step begin = 0;
  Step end = 0;
  bool contains(Step step) const { return step >= begin && step < end; }
  /// The slices of `length` steps that begin in this range. Some of NEST's generators look only there.
  StepRange in_whole_slices(Step length) const;
};

/// When a device is on. Every device's settings derive from this, as their first base.
struct Window {
  double origin, start, stop;
  bool was_simulated;

  static FieldTable fields();
  /// The steps whose ends lie after `origin + start` and no later than `origin + stop`, moved by `shift` steps.
  StepRange steps(TimeGrid grid, Step shift = 0) const;
};

/// One call of `set`, as a device's rules see it.
struct Update {
  const Dictionary& values;
  const Environment& environment;
  std::vector<std::string_view> changed_keys;

  bool gives(std::string_view key) const { return values.contains(key); }
  /// Whether the key is given a value that it does not have yet.
  bool changes(std::string_view key) const { return std::ranges::find(changed_keys, key) != changed_keys.end(); }
};

/// A status key that `get` works out. It is read-only unless the device's rules handle it.
Field reading(std::string_view name, Field::Type type, std::string_view unit, std::string_view doc);

/// What a device remembers beside its status keys.
template <class Settings, class Member>
Field remembered(std::string_view name, Member Settings::*member, std::string_view doc) {
  return parameter(name, member, Member{}, doc).hidden();
}

/// The time of the step boundary `ms`. Throws BadProperty if it is none.
double on_grid(std::string_view key, double ms, TimeGrid grid);
/// The first step boundary from `ms` on.
double rounded_up(double ms, TimeGrid grid);
/// As `on_grid` for a duration of at least one step, but throws StepMultipleRequired.
double whole_steps(std::string_view key, double ms, TimeGrid grid);

/// A device whose settings and memory are one struct, described by its field table.
class TabledDevice : public Device {
 public:
  Dictionary status(const Environment& environment) const override;
  Value get(const Field& field, const Environment&) const override { return field.load(&window()); }
  void created(const Environment& environment) override;

  /// The start of the struct that the table's offsets refer to.
  virtual Window& window() = 0;
  const Window& window() const { return const_cast<TabledDevice*>(this)->window(); }

 protected:
  /// Whether the status has that key now.
  virtual bool shows(const Field& field) const { return field.listed; }
  /// Checks each value by itself and stores it in `next`, a copy of the settings.
  Update assign(Window& next, const Dictionary& values, const Environment& environment) const;
  /// The rules of a whole family of devices. Returns what else to do once the settings are applied, if anything.
  virtual std::function<void()> stage_shared(Window& /*next*/, const Update&) { return {}; }
};

/// `Self` has `static FieldTable table()`, and may have a `validate` with the rules between its fields.
template <class Self, class Settings, class Base = TabledDevice>
class BasicDevice : public Base {
 public:
  BasicDevice() { BasicDevice::fields().initialise(&settings_); }
  std::unique_ptr<Device> clone() const override { return std::make_unique<Self>(static_cast<const Self&>(*this)); }
  const FieldTable& fields() const override {
    static const FieldTable table = Self::table();
    return table;
  }
  using Base::window;
  Window& window() override { return settings_; }

  std::function<void()> stage(const Dictionary& values, const Environment& environment) override {
    Settings next = settings_;
    const Update update = this->assign(next, values, environment);
    std::function<void()> side_effect = this->stage_shared(next, update);
    static_cast<const Self*>(this)->validate(next, update);
    return [this, next = std::move(next), side_effect = std::move(side_effect)]() mutable {
      settings_ = std::move(next);
      if (side_effect) side_effect();
    };
  }
  void validate(Settings& /*next*/, const Update&) const {}

 protected:
  Settings settings_{};
};

}  // namespace nestling
