#include "nestling/devices/spike_train.hpp"

namespace nestling {
namespace {

/// The end of the step that holds a precise time. It is compared in ms rather than in tics, and the order of the
/// products decides, as in NEST, on which side a time falls that is within rounding of the grid.
Step end_of_step(double ms, TimeGrid grid) {
  const Step rounded = grid.steps(ms);
  if (rounded <= 0 || rounded >= never) return std::max<Step>(rounded, ms > 0 ? 1 : -never);
  const Step whole = static_cast<Step>(ms * grid.tics_per_ms) / grid.tics_per_step;
  const double per_tic = 1.0 / static_cast<double>(grid.tics_per_step);
  return whole + (static_cast<double>(whole * grid.tics_per_step) * per_tic * grid.resolution() < ms ? 1 : 0);
}

void move_onto_grid(SpikeTrainSettings& train, const Environment& environment) {
  const TimeGrid grid = environment.grid;
  const Step now = environment.now - grid.steps(train.origin);
  double previous = -infinity;
  for (double& time : train.spike_times) {
    if (time < previous) throw BadProperty("spike_times must be sorted, got ", time, " ms after ", previous, " ms");
    previous = time;
    if ((time == 0 && !train.shift_now_spikes) || (time < 0 && !train.allow_offgrid_times)) {
      throw BadProperty("spike_times must be positive, got ", time, " ms");
    }
    if (train.precise_times) continue;
    time = train.allow_offgrid_times ? rounded_up(time, grid) : on_grid("each of spike_times", time, grid);
    if (train.shift_now_spikes && grid.steps(time) == now) time = grid.to_ms(now + 1);
  }
}

void require_one_per_spike(std::string_view key, std::size_t size, std::size_t spikes, const Update& update) {
  if (size == 0 || size == spikes || (spikes == 0 && !update.changes(key))) return;
  throw BadProperty(key, " must be empty or as long as spike_times, got ", size, " for ", spikes, " spikes");
}

}  // namespace

FieldTable SpikeTrainSettings::fields(Range multiplicity) {
  using S = SpikeTrainSettings;
  return {
      parameter("spike_times", &S::spike_times, Reals{}, "ms", finite, "Sorted times, counted from origin"),
      parameter("spike_multiplicities", &S::spike_multiplicities, Integers{}, "", multiplicity,
                "Number of spikes at each time; one if empty"),
      parameter("precise_times", &S::precise_times, false, "Keep times as given; each acts at the end of its step"),
      parameter("allow_offgrid_times", &S::allow_offgrid_times, false, "Round times up to the end of their step"),
      parameter("shift_now_spikes", &S::shift_now_spikes, false, "Move a spike at the present time to the next step"),
  };
}

std::function<void()> SpikeTrain::stage_shared(Window& settings, const Update& update) {
  auto& next = static_cast<SpikeTrainSettings&>(settings);
  const Environment& environment = update.environment;
  Generator::stage_shared(next, update);
  if (next.precise_times && (next.allow_offgrid_times || next.shift_now_spikes)) {
    throw BadProperty("precise_times excludes allow_offgrid_times and shift_now_spikes");
  }
  if (next.precise_times && signal() == Signal::spikes) {
    throw NotImplemented("nestling has no neurons that fire between grid points, so precise_times must be False; ",
                         "allow_offgrid_times rounds times up to the grid");
  }
  bool is_new_train = update.changes("spike_times") || (update.gives("spike_times") && update.changes("origin"));
  for (const std::string_view option : {"precise_times", "allow_offgrid_times", "shift_now_spikes"}) {
    if (!update.changes(option)) continue;
    if (!update.gives("spike_times") && !next.spike_times.empty()) {
      throw BadProperty(option, " can only be changed together with spike_times, or while there are none");
    }
    is_new_train = true;
  }
  if (is_new_train) move_onto_grid(next, environment);
  require_one_per_spike("spike_weights", next.spike_weights.size(), next.spike_times.size(), update);
  require_one_per_spike("spike_multiplicities", next.spike_multiplicities.size(), next.spike_times.size(), update);
  if (is_new_train) {
    const Reals none;
    const bool knows_train = next.was_simulated && !update.changes("origin");
    warn_of_past_times(*this, "spike_times", next.spike_times, knows_train ? train().spike_times : none,
                       environment.now - environment.grid.steps(next.origin), environment);
  }
  return {};
}

void SpikeTrain::prepare(const Environment& environment) {
  Generator::prepare(environment);
  const Step origin = grid_.steps(train().origin);
  steps_.clear();
  for (const double time : train().spike_times) {
    steps_.push_back(origin + (train().precise_times ? end_of_step(time, grid_) : grid_.steps(time)) - 1);
  }
}

void SpikeTrain::emit_active(Step step, Emission& emission) const {
  const Reals& weights = train().spike_weights;
  const Integers& multiplicities = train().spike_multiplicities;
  auto spike = static_cast<std::size_t>(std::ranges::lower_bound(steps_, step) - steps_.begin());
  if (spike == steps_.size()) return;
  emission.until = std::max(steps_[spike], step + 1);
  for (; spike < steps_.size() && steps_[spike] == step; ++spike) {
    emission.kind = Emission::Kind::pulses;
    emission.pulses.push_back({weights.empty() ? 1.0 : weights[spike],
                               multiplicities.empty() ? 1U : static_cast<std::uint32_t>(multiplicities[spike])});
  }
}

}  // namespace nestling
