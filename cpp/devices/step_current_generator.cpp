#include "nestling/devices/schedule.hpp"

namespace nestling {
namespace {

constexpr Schedule::Keys keys{"amplitude_times", "amplitude_values", "pA"};

class StepCurrentGenerator final : public BasicDevice<StepCurrentGenerator, Schedule, CurrentGenerator> {
 public:
  static constexpr auto summary = "Sends a current that changes at given times.";

  static FieldTable table() { return Schedule::fields(keys); }

  void created(const Environment& environment) override {
    BasicDevice::created(environment);
    settings_.begin_with(0, environment);
  }

  void validate(Schedule& next, const Update& update) const {
    next.settle(settings_, keys, update);
    if (!update.changes(keys.times) && !update.changes(keys.values)) return;
    // A past time that comes again with its old value has had its effect.
    Reals known;
    for (std::size_t i = 0; i < std::min(next.times.size(), settings_.times.size()); ++i) {
      if (next.was_simulated && next.values[i] == settings_.values[i]) known.push_back(settings_.times[i]);
    }
    warn_of_past_times(*this, keys.times, next.times, known, update.environment.now, update.environment);
  }

 private:
  void emit_active(Step step, Emission& emission) const override {
    const auto [amplitude, until] = settings_.level_in(step, grid_, seed_);
    emission = {Emission::Kind::current, until, amplitude};
  }
};

const BuiltinDevice registration{"step_current_generator", define_device<StepCurrentGenerator>};

}  // namespace
}  // namespace nestling
