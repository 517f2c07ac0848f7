#include "nestling/devices/spike_train.hpp"

namespace nestling {
namespace {

class SpikeTrainInjector final : public BasicDevice<SpikeTrainInjector, SpikeTrainSettings, SpikeTrain> {
 public:
  static constexpr auto summary = "Fires at given times, as a neuron does: its synapses may be plastic.";

  static FieldTable table() { return Window::fields() + SpikeTrainSettings::fields(); }

  std::string_view element_type() const override { return "neuron"; }
  Signal signal() const override { return Signal::spikes; }
};

const BuiltinDevice registration{"spike_train_injector", define_device<SpikeTrainInjector>};

}  // namespace
}  // namespace nestling
