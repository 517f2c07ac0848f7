#include "nestling/devices/sinusoid.hpp"

namespace nestling {
namespace {

struct Settings : SinusoidSettings {
  double mean, deviation, modulation, dt;
  std::int64_t changed_at, trial, next_draw, draws;
  double held_mean, held_spread;
};

class NoiseGenerator final : public BasicDevice<NoiseGenerator, Settings, CurrentGenerator> {
 public:
  static constexpr auto summary = "Sends each target its own Gaussian current, drawn anew at regular times.";

  static FieldTable table() {
    return SinusoidSettings::fields("") +
           FieldTable{
               parameter("mean", &Settings::mean, 0.0, "pA", finite, "Mean of the current"),
               parameter("std", &Settings::deviation, 0.0, "pA", non_negative, "Standard deviation of the current"),
               parameter("std_mod", &Settings::modulation, 0.0, "pA", non_negative,
                         "The variance swings by the square of this"),
               parameter("dt", &Settings::dt, 1.0, "ms", unbounded, "Time between draws"),
               remembered("changed_at", &Settings::changed_at, "The step at which the settings last changed"),
               remembered("trial", &Settings::trial, "How often the clock had been set back by then"),
               remembered("next_draw", &Settings::next_draw, "The earliest step for a draw with these settings"),
               remembered("draws", &Settings::draws, "The number of draws with earlier settings"),
               remembered("held_mean", &Settings::held_mean, "The mean of the last of those"),
               remembered("held_spread", &Settings::held_spread, "Its standard deviation"),
           };
  }

  void created(const Environment& environment) override {
    BasicDevice::created(environment);
    constexpr Step default_steps = 10;
    if (!environment.grid.on_grid(settings_.dt)) settings_.dt = environment.grid.to_ms(default_steps);
    restart(settings_, environment.now, environment.seed);
  }

  void validate(Settings& next, const Update& update) const {
    const Environment& environment = update.environment;
    require_at_most("std_mod", next.modulation, "std", next.deviation);
    if (update.changes("dt")) next.dt = whole_steps("dt", next.dt, environment.grid);
    if (update.changed_keys.empty()) return;
    if (next.trial != environment.seed.trial) return restart(next, environment.now, environment.seed);
    // The present draw lasts its time.
    const StepRange active = settings_.steps(environment.grid, lag());
    const Step last = std::min(environment.now, active.end) - 1;
    if (last >= std::max(active.begin, settings_.next_draw)) {
      const Emission held = drawn(last, active.begin, environment.grid);
      next.held_mean = held.mean;
      next.held_spread = held.spread;
      next.draws = held.draw + 1;
      next.next_draw = held.until;
    }
    next.next_draw = std::max(next.next_draw, environment.now);
    next.changed_at = environment.now;
  }

  void prepare(const Environment& environment) override {
    BasicDevice::prepare(environment);
    if (settings_.trial != environment.seed.trial) restart(settings_, 0, environment.seed);
  }

  Value get(const Field& field, const Environment& environment) const override {
    if (field.role != Field::Role::computed) return BasicDevice::get(field, environment);
    const StepRange active = settings_.steps(environment.grid, lag());
    const Step end = settings_.modulation == 0 ? 0 : std::min(environment.now, active.end);
    return settings_.part(field, 1, oscillator_time(end, active.begin, environment.grid));
  }

 private:
  static void restart(Settings& settings, Step now, Seed seed) {
    settings.changed_at = settings.next_draw = now;
    settings.trial = seed.trial;
    settings.draws = 0;
  }

  // As in NEST, the oscillator waits while the device is off.
  double oscillator_time(Step boundary, Step begin, TimeGrid grid) const {
    return grid.to_ms(settings_.changed_at + std::max<Step>(0, boundary - std::max(begin, settings_.changed_at)));
  }

  Emission drawn(Step step, Step begin, TimeGrid grid) const {
    const Settings& s = settings_;
    if (step < s.next_draw) return {Emission::Kind::current, s.next_draw, s.held_mean, s.held_spread, s.draws - 1};
    const Step first = std::max(begin, s.next_draw);
    const Step dt = std::max<Step>(grid.steps(s.dt), 1);
    const Step count = (step - first) / dt;
    const Step drawn_in = first + count * dt;
    double spread = s.deviation;
    if (s.modulation != 0) {
      const double depth = s.modulation / s.deviation;
      spread *= std::sqrt(1 + depth * depth * std::sin(s.angle(oscillator_time(drawn_in + 1, begin, grid))));
    }
    return {Emission::Kind::current, drawn_in + dt, s.mean, spread, s.draws + count};
  }

  void emit_active(Step step, Emission& emission) const override { emission = drawn(step, active_.begin, grid_); }
};

const BuiltinDevice registration{"noise_generator", define_device<NoiseGenerator>};

}  // namespace
}  // namespace nestling
