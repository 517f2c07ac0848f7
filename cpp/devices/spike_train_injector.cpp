#include "nestling/devices/spike_train.hpp"

namespace nestling {
namespace {

class SpikeTrainInjector final : public BasicDevice<SpikeTrainInjector, SpikeTrainSettings, SpikeTrain> {
 public:
  static constexpr auto summary = "Fires at given times, as a neuron does: its synapses may be plastic.";

  static FieldTable table() {
    constexpr Range multiplicity{0, 1e6, false, "between 0 and 1e6"};  // Each spike takes memory of its own.
    return Window::fields() + SpikeTrainSettings::fields(multiplicity);
  }

  std::string_view element_type() const override { return "neuron"; }
  Signal signal() const override { return Signal::spikes; }
};

const BuiltinDevice registration{"spike_train_injector", define_device<SpikeTrainInjector>};

}  // namespace
}  // namespace nestling
