#include "nestling/devices/recorder.hpp"

namespace nestling {
namespace {

class SpikeRecorder final : public BasicDevice<SpikeRecorder, RecorderSettings, Recorder> {
 public:
  static constexpr auto summary = "Records the sender and time of each spike, regardless of weight and delay.";

  static FieldTable table() { return RecorderSettings::fields(); }

  void check_input(std::int64_t receptor) const override {
    if (receptor != 0) throw UnknownReceptorType(model, " has only receptor_type 0, got ", receptor);
  }

  void observe(std::span<const Transit> transits, const Environment& environment) override {
    for (const Transit& transit : transits) {
      if (!active_.contains(transit.step)) continue;
      held.make_room(transit.multiplicity);
      const double time = environment.grid.to_ms(transit.step + 1);
      for (std::uint32_t i = 0; i < transit.multiplicity; ++i) {
        held.senders.push_back(transit.sender);
        held.times.push_back(time);
      }
    }
  }
};

const BuiltinDevice registration{"spike_recorder", define_device<SpikeRecorder>};

}  // namespace
}  // namespace nestling
