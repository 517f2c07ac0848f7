#include "nestling/devices/generator.hpp"

namespace nestling {
namespace {

struct Settings : GeneratorSettings {
  double amplitude;
};

class DcGenerator final : public BasicDevice<DcGenerator, Settings, CurrentGenerator> {
 public:
  static constexpr auto summary = "Sends a constant current.";

  static FieldTable table() {
    return GeneratorSettings::fields() +
           FieldTable{parameter("amplitude", &Settings::amplitude, 0.0, "pA", finite, "The current")};
  }

 private:
  void emit_active(Step, Emission& emission) const override {
    emission.kind = Emission::Kind::current;
    emission.mean = settings_.amplitude;
  }
};

const BuiltinDevice registration{"dc_generator", define_device<DcGenerator>};

}  // namespace
}  // namespace nestling
