// Saving and loading a whole kernel, and the manifest's own entries.
#include <cmath>

#include "nestling/checkpoint/parts.hpp"
#include "nestling/neurons/population.hpp"
#include "nestling/version.hpp"

namespace nestling {
namespace checkpoint {

Value to_manifest(double number) { return std::isinf(number) ? Value(number > 0 ? "inf" : "-inf") : Value(number); }

double real_from_manifest(const Value& value, std::string_view key) {
  return value == "inf" ? infinity : value == "-inf" ? -infinity : value.real(key);
}

std::int64_t integer_in(const Dictionary& entries, std::string_view key, std::int64_t low, std::int64_t high) {
  return within(key, entries.at(key).integer(key), low, high);
}

std::vector<Dictionary> dictionaries_in(const Dictionary& entries, std::string_view key) {
  const Value& list = entries.at(key);
  if (!list.is_list()) inconsistent(key, " must be a list, got ", list.describe());
  std::vector<Dictionary> dictionaries;
  dictionaries.reserve(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) dictionaries.push_back(list.element(i).dictionary(key));
  return dictionaries;
}

namespace {

constexpr const char* format = "nestling checkpoint";
constexpr std::int64_t version = 1;

constexpr std::pair<const char*, std::uint64_t Network::Counters::*> counters[] = {
    {"connect_calls", &Network::Counters::connect_calls},
    {"connection_updates", &Network::Counters::connection_updates},
    {"free_draws", &Network::Counters::free_draws},
    {"order", &Network::Counters::order}};

Dictionary settings_of(const Kernel& kernel, const Kernel::State& state) {
  Dictionary settings;
  for (const char* key : {"resolution", "tics_per_ms", "rng_seed", "data_path", "data_prefix", "overwrite_files",
                          "ode_solver", "print_time", "dict_miss_is_error"}) {
    settings.set(key, kernel.get_kernel_status(key));
  }
  for (const auto& [key, value] : state.inert_settings) {
    settings.set(key, value.get_if<double>() ? to_manifest(value.real()) : value);
  }
  return settings;
}

void load_settings(Kernel& kernel, Kernel::State& state, const Dictionary& manifest, int threads) {
  const Dictionary& stored = manifest.at("settings").dictionary("settings");
  Dictionary settings;
  for (const auto& [key, value] : stored) settings.set(key, value == "inf" && key != "data_prefix" ? infinity : value);
  // The folder need not exist on a machine that only looks at the network.
  settings.erase("data_path");
  settings.set("local_num_threads", threads);
  kernel.set_kernel_status(settings);
  state.environment().data_path = stored.at("data_path").text("data_path");
}

/// A signal can stop each rank at a step of its own, before the exchange of spikes.
void bring_ranks_together(Kernel::State& state, ColumnWriter& out) {
  const Environment& environment = state.environment();
  if (environment.ranks == 1) return;
  const auto [first, last] = std::ranges::minmax(out.gather<Step>({&environment.now, 1}));
  if (first != last) {
    throw KernelException("the ranks were stopped at different times, from ", environment.grid.to_ms(first), " to ",
                          environment.grid.to_ms(last), " ms, so there is no one state to save");
  }
  state.share_with_ranks();
}

void save_progress(const Kernel::State& state, ColumnWriter& out, Dictionary& manifest) {
  const Environment& environment = state.environment();
  manifest.set("clock", Dictionary{{"step", environment.now},
                                   {"trial", std::int64_t{environment.seed.trial}},
                                   {"slice_start", environment.slice_start},
                                   {"slice_end", state.slice_end}});
  // Until the first run, each rank knows only its own delays.
  DelayRange delays = state.network.delays;
  for (const DelayRange& other : out.gather<DelayRange>({&state.network.delays, 1})) delays.include(other);
  manifest.set("delays", Dictionary{{"shortest", delays.empty() ? 0 : delays.shortest},
                                    {"longest", delays.longest},
                                    {"set_by_user", delays.set_by_user},
                                    {"has_run", delays.has_run}});
  Dictionary counts{{"spikes_of_last_run", out.sum(static_cast<std::uint64_t>(state.spikes_of_last_run))}};
  for (const auto& [key, member] : counters) counts.set(key, state.network.counters.*member);
  manifest.set("counters", std::move(counts));
}

void load_progress(Kernel::State& state, const Dictionary& manifest) {
  Environment& environment = state.environment();
  const Dictionary& range = manifest.at("delays").dictionary("delays");
  DelayRange& delays = state.network.delays;
  delays = {.set_by_user = range.at("set_by_user").flag("set_by_user"), .has_run = range.at("has_run").flag("has_run")};
  delays.longest = integer_in(range, "longest", delays.has_run ? 1 : 0, limits::delay_steps);
  if (!delays.empty()) delays.shortest = integer_in(range, "shortest", 1, delays.longest);
  environment.min_delay = delays.min();

  const Dictionary& clock = manifest.at("clock").dictionary("clock");
  environment.now = integer_in(clock, "step", 0, delays.has_run ? never / environment.grid.tics_per_step - 1 : 0);
  environment.seed.trial = static_cast<std::uint32_t>(integer_in(clock, "trial", 0, UINT32_MAX));
  environment.slice_start = integer_in(clock, "slice_start", 0, environment.now);
  state.slice_end = integer_in(clock, "slice_end", environment.now, environment.slice_start + delays.min());

  const Dictionary& counts = manifest.at("counters").dictionary("counters");
  constexpr std::int64_t exact_in_a_double = std::int64_t{1} << 52;
  for (const auto& [key, member] : counters) {
    state.network.counters.*member = static_cast<std::uint64_t>(integer_in(counts, key, 0, exact_in_a_double));
  }
  const std::int64_t spikes = integer_in(counts, "spikes_of_last_run");
  state.spikes_of_last_run = environment.rank == 0 ? spikes : 0;
}

void require_readable(const Dictionary& manifest) {
  if (const Value* name = manifest.find("format"); !name || *name != format) {
    throw IOError("this is not a checkpoint of nestling");
  }
  if (const std::int64_t given = integer_in(manifest, "version", 1); given > version) {
    throw IOError("the checkpoint has format version ", given, ", but nestling ", NESTLING_VERSION_STRING,
                  " reads only up to version ", version, "; load it with a newer release");
  }
}

/// A checkpoint never brings code with it, so the user's models come from the kernel that loads it.
void take_user_models(Kernel::State& state, const Kernel::State& before) {
  state.user_code = before.user_code;
  Registry& models = state.network.models;
  for (const NodeModel& model : before.network.models.nodes) {
    if (model.name != model.original || models.find_node_model(model.name)) continue;
    if (const auto* population = dynamic_cast<const Population*>(model.neuron.get())) {
      models.add_neuron_model(model.name, Population::with_defaults(population->definition(), TimeGrid()));
    } else {
      auto defaults = model.neuron->make_empty();
      defaults->append(*model.neuron, 0);
      defaults->commit();
      defaults->set_grid(TimeGrid());
      models.add_neuron_model(model.name, std::move(defaults));
    }
  }
}

/// The checks of status values throw errors that would blame the caller's arguments.
void blame_checkpoint(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    for (const char* kind : {"IOError", "Interrupted", "KernelException", "UnknownModelName"}) {
      if (error.kind() == kind) throw;
    }
    inconsistent(error.what());
  }
}

}  // namespace
}  // namespace checkpoint

void Kernel::save(SnapshotWriter& writer) {
  using namespace checkpoint;
  State& state = *state_;
  std::exception_ptr error;
  try {
    if (!state.failure.empty()) {
      throw KernelException("the network cannot be saved after an error. The error was: ", state.failure);
    }
    state.network.commit_staged();
  } catch (const std::exception&) {
    error = std::current_exception();
  }
  fail_together(state.host.communicator.get(), error);

  ColumnWriter out(writer, state.host.communicator.get(), [&] { state.poll(); });
  bring_ranks_together(state, out);
  Dictionary manifest{{"format", format},
                      {"version", version},
                      {"written_by", "nestling " NESTLING_VERSION_STRING},
                      {"ranks", state.environment().ranks},
                      {"modules", state.user_code.module_names},
                      {"settings", settings_of(*this, state)}};
  save_progress(state, out, manifest);
  save_nodes(state, out, manifest);
  save_recordings(state.network, out, manifest);
  save_synapses(state.network, out, manifest);
  save_input(state, out, manifest);
  out.finish(std::move(manifest));
}

void Kernel::load(SnapshotReader& reader) {
  using namespace checkpoint;
  Kernel loaded(state_->host.communicator);
  State& state = *loaded.state_;
  Texts warnings;
  std::exception_ptr error;
  try {
    blame_checkpoint([&] {
      const Dictionary manifest = reader.read_manifest();
      require_readable(manifest);
      ColumnReader in(reader, manifest.at("arrays").texts("arrays"), [&] { state_->poll(); });
      take_user_models(state, *state_);
      load_settings(loaded, state, manifest, state_->environment().threads);
      load_progress(state, manifest);
      load_nodes(state, in, manifest);
      warnings = load_recordings(state.network, in, manifest);
      load_synapses(state.network, in, manifest);
      load_input(state, in, manifest);
      in.require_all_opened();
    });
  } catch (const std::exception&) {
    error = std::current_exception();
  }
  fail_together(state_->host.communicator.get(), error);

  state.host = state_->host;
  state.is_between_prepare_and_cleanup = state_->is_between_prepare_and_cleanup;
  std::swap(state_, loaded.state_);
  for (const std::string& warning : warnings) state_->warn(warning);
}

}  // namespace nestling
