#include "nestling/devices/schedule.hpp"

namespace nestling {
namespace {

constexpr Schedule::Keys keys{"rate_times", "rate_values", "Hz"};

class InhomogeneousPoissonGenerator final
    : public BasicDevice<InhomogeneousPoissonGenerator, Schedule, RandomSpikeGenerator> {
 public:
  static constexpr auto summary = "Sends each target its own Poisson spike train, whose rate changes at given times.";

  static FieldTable table() { return Schedule::fields(keys); }

  void created(const Environment& environment) override {
    BasicDevice::created(environment);
    settings_.begin_with(0, environment);
  }

  void validate(Schedule& next, const Update& update) const {
    next.settle(settings_, keys, update);
    if (!update.changes(keys.times) && !update.changes(keys.values)) return;
    const TimeGrid grid = update.environment.grid;
    if (!next.times.empty() && grid.steps(next.times.front()) <= update.environment.now) {
      throw BadProperty("rate_times must lie after the present time ", grid.to_ms(update.environment.now), " ms, got ",
                        next.times.front(), " ms");
    }
    for (const double rate : next.values) require_feasible_rate(keys.values, rate, grid);
  }

 private:
  void emit_active(Step step, Emission& emission) const override {
    const auto [rate, until] = settings_.level_in(step, grid_, seed_);
    emission = {Emission::Kind::poisson, until, spikes_per_step(std::max(rate, 0.0))};
  }
};

const BuiltinDevice registration{"inhomogeneous_poisson_generator", define_device<InhomogeneousPoissonGenerator>};

}  // namespace
}  // namespace nestling
