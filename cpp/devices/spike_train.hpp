#pragma once

#include "nestling/devices/generator.hpp"

namespace nestling {

struct SpikeTrainSettings : GeneratorSettings {
  Reals spike_times, spike_weights;
  Integers spike_multiplicities;
  bool precise_times, allow_offgrid_times, shift_now_spikes;

  /// Without `spike_weights` and the keys of GeneratorSettings, which only some devices have.
  static FieldTable fields(Range multiplicity);
};

/// Sends spikes at given times.
class SpikeTrain : public Generator {
 public:
  void prepare(const Environment& environment) override;

 protected:
  Step lag() const override { return 0; }
  void emit_active(Step step, Emission& emission) const override;
  std::function<void()> stage_shared(Window& next, const Update& update) override;

 private:
  const SpikeTrainSettings& train() const { return static_cast<const SpikeTrainSettings&>(window()); }

  std::vector<Step> steps_;  ///< In which each spike is sent.
};

}  // namespace nestling
