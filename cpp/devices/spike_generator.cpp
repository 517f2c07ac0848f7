#include "nestling/core/limits.hpp"
#include "nestling/devices/spike_train.hpp"

namespace nestling {
namespace {

class SpikeGenerator final : public BasicDevice<SpikeGenerator, SpikeTrainSettings, SpikeTrain> {
 public:
  static constexpr auto summary = "Sends spikes at given times.";

  static FieldTable table() {
    constexpr Range multiplicity{0, limits::spikes_per_step, false, "between 0 and 1e9"};
    return GeneratorSettings::fields() + SpikeTrainSettings::fields(multiplicity) +
           FieldTable{parameter("spike_weights", &SpikeTrainSettings::spike_weights, Reals{}, "", finite,
                                "Factor on the connection's weight for each spike; one if empty")};
  }

  Signal signal() const override { return Signal::private_spikes; }
};

const BuiltinDevice registration{"spike_generator", define_device<SpikeGenerator>};

}  // namespace
}  // namespace nestling
