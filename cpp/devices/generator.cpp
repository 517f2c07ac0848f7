#include "nestling/devices/generator.hpp"

#include "nestling/core/limits.hpp"

namespace nestling {

FieldTable GeneratorSettings::fields() {
  using S = GeneratorSettings;
  return Window::fields() +
         FieldTable{
             parameter("label", &S::label, "", "A name for the user's own purposes"),
             parameter("stimulus_source", &S::stimulus_source, "", "Must be empty: there are no stimulation backends"),
         };
}

void require_feasible_rate(std::string_view key, double rate, TimeGrid grid) {
  if (const double highest = limits::spikes_per_step * 1e3 / grid.resolution(); rate > highest) {
    throw BadProperty(key, " must not exceed ", highest, " Hz (", limits::spikes_per_step, " spikes a step), got ",
                      rate, " Hz");
  }
}

void warn_of_past_times(const Device& device, std::string_view key, const Reals& times, const Reals& known,
                        Step last_past, const Environment& environment) {
  constexpr std::size_t most_named = 5;
  if (device.id == 0) return;
  std::string named;
  std::size_t count = 0;
  for (const double time : times) {
    if (environment.grid.steps(time) > last_past) break;
    if (std::ranges::binary_search(known, time)) continue;
    if (++count <= most_named) named += join(count > 1 ? ", " : "", time);
  }
  if (count == 0) return;
  environment.console.message(Severity::warning,
                              join(device.model, " ", device.id, " ignores the ", key, " that are not in the future: ",
                                   named, " ms", count > most_named ? join(" and ", count - most_named, " more") : "",
                                   ". The time is ", environment.grid.to_ms(environment.now), " ms."));
}

std::function<void()> Generator::stage_shared(Window&, const Update& update) {
  if (!update.changes("stimulus_source")) return {};
  const std::string& source = update.values.at("stimulus_source").text();
  if (source == "mpi") throw NotImplemented("nestling has no stimulation backends, so stimulus_source must be empty");
  throw BadProperty("stimulus_source must be empty, got ", quoted(source));
}

void Generator::prepare(const Environment& environment) {
  window().was_simulated = true;
  grid_ = environment.grid;
  seed_ = environment.seed;
  active_ = window().steps(grid_, lag());
}

void Generator::emit(Step step, Emission& emission) const {
  if (step < active_.begin) {
    emission.until = active_.begin;
  } else if (step < active_.end) {
    emit_active(step, emission);
    emission.until = std::min(emission.until, active_.end);
  }
}

double CurrentGenerator::recorded(std::string_view, Step step, double mean_z) const {
  Emission emission;
  emit(step, emission);
  return emission.mean + emission.spread * mean_z;
}

std::uint32_t RandomSpikeGenerator::shared_spikes(double rate, Step step) const {
  RandomStream random(seed_, Purpose::device, static_cast<std::uint64_t>(step), id);
  return random.poisson(std::min(spikes_per_step(rate), limits::spikes_per_step));
}

}  // namespace nestling
