#include "nestling/devices/sinusoid.hpp"

namespace nestling {
namespace {

struct Settings : SinusoidSettings {
  double amplitude, offset;
};

class AcGenerator final : public BasicDevice<AcGenerator, Settings, CurrentGenerator> {
 public:
  static constexpr auto summary = "Sends a sinusoidal current. start and stop window it without moving its phase.";

  static FieldTable table() {
    return SinusoidSettings::fields("pA") +
           FieldTable{
               parameter("amplitude", &Settings::amplitude, 0.0, "pA", finite, "Amplitude of the sine"),
               parameter("offset", &Settings::offset, 0.0, "pA", finite, "Constant part of the current"),
           };
  }

  Value get(const Field& field, const Environment& environment) const override {
    if (field.role != Field::Role::computed) return BasicDevice::get(field, environment);
    return settings_.part(field, settings_.amplitude, environment.grid.to_ms(environment.now));
  }

 private:
  void emit_active(Step step, Emission& emission) const override {
    emission.kind = Emission::Kind::current;
    emission.mean = settings_.offset + settings_.amplitude * std::sin(settings_.angle(grid_.to_ms(step + 1)));
    if (settings_.amplitude != 0 && settings_.frequency != 0) emission.until = step + 1;
  }
};

const BuiltinDevice registration{"ac_generator", define_device<AcGenerator>};

}  // namespace
}  // namespace nestling
