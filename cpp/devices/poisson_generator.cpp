#include "nestling/devices/generator.hpp"

namespace nestling {
namespace {

struct Settings : GeneratorSettings {
  double rate;
};

class PoissonGenerator final : public BasicDevice<PoissonGenerator, Settings, RandomSpikeGenerator> {
 public:
  static constexpr auto summary = "Sends each target its own Poisson spike train.";

  static FieldTable table() {
    return GeneratorSettings::fields() +
           FieldTable{parameter("rate", &Settings::rate, 0.0, "Hz", non_negative, "Mean rate of each train")};
  }

  void validate(Settings& next, const Update& update) const {
    require_feasible_rate("rate", next.rate, update.environment.grid);
  }

 private:
  void emit_active(Step, Emission& emission) const override {
    emission.kind = Emission::Kind::poisson;
    emission.mean = spikes_per_step(settings_.rate);
  }
};

const BuiltinDevice registration{"poisson_generator", define_device<PoissonGenerator>};

}  // namespace
}  // namespace nestling
