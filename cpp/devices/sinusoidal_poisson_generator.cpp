#include "nestling/devices/sinusoid.hpp"

namespace nestling {
namespace {

struct Settings : SinusoidSettings {
  double rate, amplitude;
  bool individual_spike_trains;
};

class SinusoidalPoissonGenerator final
    : public BasicDevice<SinusoidalPoissonGenerator, Settings, RandomSpikeGenerator> {
 public:
  static constexpr auto summary = "Sends Poisson spike trains whose rate is a sine, cut off at zero.";

  static FieldTable table() {
    return SinusoidSettings::fields("1/ms") +
           FieldTable{
               parameter("rate", &Settings::rate, 0.0, "Hz", finite, "Constant part of the rate"),
               parameter("amplitude", &Settings::amplitude, 0.0, "Hz", finite, "Amplitude of the sine"),
               parameter("individual_spike_trains", &Settings::individual_spike_trains, true,
                         "Whether each target gets its own train; can only be set for a model"),
           };
  }

  void validate(Settings& next, const Update& update) const {
    if (id != 0 && update.changes("individual_spike_trains")) {
      throw BadProperty("individual_spike_trains can only be set for a model, with SetDefaults or CopyModel");
    }
    require_feasible_rate("rate plus amplitude", next.rate + std::abs(next.amplitude), update.environment.grid);
  }

  Value get(const Field& field, const Environment& environment) const override {
    if (field.role != Field::Role::computed) return BasicDevice::get(field, environment);
    return settings_.part(field, settings_.amplitude / 1000, environment.grid.to_ms(environment.now));
  }

  Texts recordables() const override { return {"rate"}; }
  double recorded(std::string_view, Step step, double) const override { return rate_in(step); }

 private:
  // NEST switches this generator when it switches a current.
  Step lag() const override { return -1; }

  double rate_in(Step step) const {
    return std::max(0.0, settings_.rate + settings_.amplitude * std::sin(settings_.angle(grid_.to_ms(step + 1))));
  }

  void emit_active(Step step, Emission& emission) const override {
    if (settings_.individual_spike_trains) {
      emission.kind = Emission::Kind::poisson;
      emission.mean = spikes_per_step(rate_in(step));
      if (settings_.amplitude != 0 && settings_.frequency != 0) emission.until = step + 1;
    } else if (settings_.rate + std::abs(settings_.amplitude) > 0) {
      emission.until = step + 1;
      if (const std::uint32_t spikes = shared_spikes(rate_in(step), step)) {
        emission.kind = Emission::Kind::pulses;
        emission.pulses.push_back({1.0, spikes});
      }
    }
  }
};

const BuiltinDevice registration{"sinusoidal_poisson_generator", define_device<SinusoidalPoissonGenerator>};

}  // namespace
}  // namespace nestling
