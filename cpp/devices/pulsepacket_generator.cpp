#include <bit>

#include "nestling/core/limits.hpp"
#include "nestling/devices/generator.hpp"

namespace nestling {
namespace {

struct Settings : GeneratorSettings {
  Reals pulse_times;
  std::int64_t activity;
  double sdev;
};

class PulsepacketGenerator final : public BasicDevice<PulsepacketGenerator, Settings, Generator> {
 public:
  static constexpr auto summary = "Sends all targets the same volleys of spikes, scattered normally about given times.";

  static FieldTable table() {
    constexpr Range volley_size{0, 1e7, false, "between 0 and 1e7"};
    return GeneratorSettings::fields() +
           FieldTable{
               parameter("pulse_times", &Settings::pulse_times, Reals{}, "ms", finite,
                         "Centres of the volleys; origin does not move them"),
               parameter("activity", &Settings::activity, 0, "", volley_size, "Spikes in each volley"),
               parameter("sdev", &Settings::sdev, 0.0, "ms", non_negative, "Standard deviation of their times"),
           };
  }

  void validate(Settings& next, const Update&) const {
    std::ranges::sort(next.pulse_times);
    const double spikes = static_cast<double>(next.activity) * static_cast<double>(next.pulse_times.size());
    if (spikes > limits::spikes_per_step) {
      throw BadProperty("activity times the number of pulse_times must not exceed ", limits::spikes_per_step, ", got ",
                        spikes);
    }
    limits::require_memory(spikes * sizeof(Step), "the spikes of the pulse packets");
  }

  Signal signal() const override { return Signal::private_spikes; }

  void prepare(const Environment& environment) override {
    BasicDevice::prepare(environment);
    active_ = active_.in_whole_slices(environment.min_delay);
    steps_.clear();
    const Reals& centres = settings_.pulse_times;
    std::uint32_t repeats = 0;
    for (std::size_t i = 0; i < centres.size(); ++i) {
      // A volley's spikes depend on its time, and so stay the same when other volleys come or go.
      repeats = i > 0 && centres[i] == centres[i - 1] ? repeats + 1 : 0;
      RandomStream random(seed_, Purpose::device, std::bit_cast<std::uint64_t>(centres[i]), id, repeats);
      for (std::int64_t spike = 0; spike < settings_.activity; ++spike) {
        const Step step = grid_.steps(centres[i] + settings_.sdev * random.normal());
        if (active_.contains(step)) steps_.push_back(step);
      }
    }
    std::ranges::sort(steps_);
  }

 private:
  Step lag() const override { return -1; }

  void emit_active(Step step, Emission& emission) const override {
    const auto now = std::ranges::equal_range(steps_, step);
    if (now.empty()) {
      if (now.end() != steps_.end()) emission.until = *now.end();
      return;
    }
    emission.kind = Emission::Kind::pulses;
    emission.until = step + 1;
    emission.pulses.push_back({1.0, static_cast<std::uint32_t>(now.size())});
  }

  std::vector<Step> steps_;  ///< In which each spike is sent.
};

const BuiltinDevice registration{"pulsepacket_generator", define_device<PulsepacketGenerator>};

}  // namespace
}  // namespace nestling
