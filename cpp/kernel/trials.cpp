// Beginning a new trial with the same network.
#include "nestling/devices/recorder.hpp"
#include "nestling/kernel/state.hpp"

namespace nestling {
namespace {

/// Files and the screen also get the samples that a multimeter would show only after the next run.
void write_out_recordings(const Network& network) {
  Environment finished = network.environment;
  finished.slice_start = finished.now;
  for (const auto& device : network.devices) {
    auto* recorder = dynamic_cast<Recorder*>(device.get());
    if (!recorder || recorder->held.size() == 0 || recorder->settings().record_to == "memory") continue;
    recorder->prepare(finished);
    recorder->flush(finished);
  }
}

void start_trial(Kernel::State& state, bool restarts_clock) {
  Network& network = state.network;
  Environment& environment = state.environment();
  network.commit_staged();
  write_out_recordings(network);

  state.failure = "ResetNetwork did not finish";
  for (const auto& shard : network.shards) shard->restore_first_state(restarts_clock);
  state.pending.clear();
  state.unshared.clear();
  state.unshared_transits.clear();
  state.spikes_of_last_run = 0;
  if (restarts_clock) {
    environment.now = environment.slice_start = state.slice_end = 0;
    ++environment.seed.trial;
  }
  for (const auto& device : network.devices) device->start_trial(environment);
  network.stale.settings = true;
  state.failure.clear();
}

}  // namespace

void Kernel::reset_network(bool time) {
  in_context([] { return "ResetNetwork"; }, [&] { start_trial(*state_, time); });
}

}  // namespace nestling
