#include "nestling/devices/generator.hpp"

namespace nestling {
namespace {

struct Settings : GeneratorSettings {
  double rate, p_copy;
};

/// The multiple interaction process of Kuhn, Aertsen and Rotter (2003).
class MipGenerator final : public BasicDevice<MipGenerator, Settings, RandomSpikeGenerator> {
 public:
  static constexpr auto summary = "Sends correlated Poisson spike trains, each a random part of one parent train.";

  static FieldTable table() {
    return GeneratorSettings::fields() +
           FieldTable{
               parameter("rate", &Settings::rate, 0.0, "Hz", non_negative, "Rate of the parent train"),
               parameter("p_copy", &Settings::p_copy, 1.0, "", unit_interval, "Chance that a target gets a spike"),
           };
  }

  void validate(Settings& next, const Update& update) const {
    require_feasible_rate("rate", next.rate, update.environment.grid);
  }

  void prepare(const Environment& environment) override {
    BasicDevice::prepare(environment);
    active_ = active_.in_whole_slices(environment.min_delay);
  }

 private:
  void emit_active(Step step, Emission& emission) const override {
    if (settings_.rate == 0 || settings_.p_copy == 0) return;
    emission.until = step + 1;
    emission.mean = settings_.p_copy;
    emission.count = shared_spikes(settings_.rate, step);
    if (emission.count > 0) emission.kind = Emission::Kind::thinned;
  }
};

const BuiltinDevice registration{"mip_generator", define_device<MipGenerator>};

}  // namespace
}  // namespace nestling
