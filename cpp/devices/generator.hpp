#pragma once

#include "nestling/devices/basic_device.hpp"

namespace nestling {

struct GeneratorSettings : Window {
  std::string label, stimulus_source;

  static FieldTable fields();
};

/// Throws BadProperty if a Poisson process of that rate, in Hz, would exceed the limit on spikes in a step.
void require_feasible_rate(std::string_view key, double rate, TimeGrid grid);
/// Warns of the `times` up to the step boundary `last_past`, unless they are `known` already. Both lists ascend.
void warn_of_past_times(const Device& device, std::string_view key, const Reals& times, const Reals& known,
                        Step last_past, const Environment& environment);

/// A device that sends. NEST's generators of each kind read `start` and `stop` in their own way.
class Generator : public TabledDevice {
 public:
  std::string_view element_type() const override { return "stimulator"; }
  void prepare(const Environment& environment) override;
  void emit(Step step, Emission& emission) const final;

 protected:
  /// By how many steps the device's activity lags a recorder's with the same `start` and `stop`.
  virtual Step lag() const = 0;
  /// As `emit`, for a step in which the device is on.
  virtual void emit_active(Step step, Emission& emission) const = 0;
  std::function<void()> stage_shared(Window& next, const Update& update) override;

  TimeGrid grid_;
  Seed seed_;
  StepRange active_;
};

/// Sends a current, one step early, so that with a delay of one step it acts from `start` to `stop`.
class CurrentGenerator : public Generator {
 public:
  Signal signal() const override { return Signal::current; }
  Texts recordables() const override { return {"I"}; }
  double recorded(std::string_view name, Step step, double mean_z) const override;

 protected:
  Step lag() const override { return -1; }
};

/// Sends random spikes in the steps that begin after `start` and no later than `stop`.
class RandomSpikeGenerator : public Generator {
 public:
  Signal signal() const override { return Signal::private_spikes; }

 protected:
  Step lag() const override { return 1; }
  double spikes_per_step(double rate) const { return grid_.resolution() * rate * 1e-3; }
  /// The number of spikes in `step` of a Poisson process that all targets share.
  std::uint32_t shared_spikes(double rate, Step step) const;
};

}  // namespace nestling
