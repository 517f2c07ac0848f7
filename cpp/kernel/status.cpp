// The kernel's own status.
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "nestling/core/lanes.hpp"
#include "nestling/kernel/state.hpp"
#include "nestling/network/rules.hpp"

namespace nestling {
namespace {

using State = Kernel::State;

/// Attributes that are stored and have no effect: they tune NEST's internals, or features that nestling lacks.
const Dictionary& inert_defaults() {
  static const Dictionary defaults{{"adaptive_target_buffers", true},
                                   {"buffer_size_spike_data", 2},
                                   {"buffer_size_target_data", 2},
                                   {"eprop_learning_window", 1000.0},
                                   {"eprop_reset_neurons_on_update", true},
                                   {"eprop_update_interval", 1000.0},
                                   {"growth_factor_buffer_spike_data", 1.5},
                                   {"growth_factor_buffer_target_data", 1.5},
                                   {"keep_source_table", true},
                                   {"max_buffer_size_target_data", 16777216},
                                   {"rng_type", "mt19937_64"},
                                   {"spike_buffer_grow_extra", 0.5},
                                   {"spike_buffer_shrink_limit", 0.2},
                                   {"spike_buffer_shrink_spare", 0.1},
                                   {"structural_plasticity_update_interval", 10000.0},
                                   {"update_time_limit", infinity},
                                   {"use_compressed_spikes", true},
                                   {"use_wfr", true},
                                   {"wfr_comm_interval", 1.0},
                                   {"wfr_interpolation_order", 3},
                                   {"wfr_max_iterations", 15},
                                   {"wfr_tol", 0.0001}};
  return defaults;
}

/// Attributes that never change.
const Dictionary& constants() {
  static const Dictionary values{
      {"build_info", Dictionary{{"version", "3.10.0"},
                                {"nestling_version", NESTLING_VERSION},
                                {"simd", instruction_set_name()},
                                {"avx512", detail::uses_avx512()},
                                {"have_gsl", true},
                                {"have_threads", true},
                                {"threads_model", "openmp"},
                                {"have_boost", false},
                                {"have_hdf5", false},
                                {"have_libneurosim", false},
                                {"have_mpi", true},
                                {"have_music", false},
                                {"have_sionlib", false},
                                {"ndebug", true}}},
      {"connection_rules", Rule::names()},
      {"growth_curves", Texts()},
      {"max_num_syn_models", INT32_MAX},
      {"max_update_time", -infinity},
      {"min_update_time", infinity},
      {"off_grid_spiking", false},
      {"recording_backends", Texts{"ascii", "memory", "screen"}},
      {"recv_buffer_size_secondary_events", 0},
      {"rng_types", Texts{"Philox_32", "Philox_64", "Threefry_32", "Threefry_64", "mt19937", "mt19937_64"}},
      {"send_buffer_size_secondary_events", 0},
      {"spike_buffer_resize_log",
       Dictionary{{"global_max_spikes_sent", Reals()}, {"new_buffer_size", Reals()}, {"times", Reals()}}},
      {"stimulation_backends", Texts()},
      {"structural_plasticity_synapses", Dictionary()},
      {"time_communicate_prepare", Reals{0.0}},
      {"time_communicate_prepare_cpu", Reals{0.0}},
      {"to_do", 0}};
  return values;
}

template <class Models>
Value sorted_names(const Models& models) {
  Texts names;
  for (const auto& model : models) names.push_back(model.name);
  std::sort(names.begin(), names.end());
  return names;
}

Value virtual_memory_kilobytes(const State&) {
  std::int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return std::int64_t{pages * sysconf(_SC_PAGESIZE) / 1024};
}

Value connection_count(const State& state) {
  std::int64_t count = 0;
  for (const SynapseModel& model : state.network.models.synapses) count += model.connections;
  return count;
}

double latest_time(const State& state) {
  return state.environment().grid.to_ms(never / state.environment().grid.tics_per_step);
}

struct Attribute {
  std::string_view name;
  Value (*read)(const State&);
  bool writable = false;
};

#define READ(expression) [](const State& s) -> Value { return expression; }
const Attribute attributes[] = {
    {"T_max", READ(latest_time(s))},
    {"T_min", READ(-latest_time(s))},
    {"biological_time", READ(s.environment().grid.to_ms(s.environment().now))},
    {"data_path", READ(s.environment().data_path), true},
    {"data_prefix", READ(s.environment().data_prefix), true},
    {"dict_miss_is_error", READ(s.dict_miss_is_error), true},
    {"local_num_threads", READ(s.environment().threads), true},
    {"local_spike_counter", READ(s.spikes_of_last_run)},
    {"max_delay", READ(s.environment().grid.to_ms(s.network.delays.max())), true},
    {"memory_size", virtual_memory_kilobytes},
    {"min_delay", READ(s.environment().grid.to_ms(s.network.delays.min())), true},
    {"modules", READ(s.user_code.module_names)},
    {"mpi_rank", READ(s.environment().rank)},
    {"ms_per_tic", READ(1.0 / s.environment().grid.tics_per_ms)},
    {"network_size", READ(s.network.size())},
    {"node_models", READ(sorted_names(s.network.models.nodes))},
    {"num_connections", connection_count},
    {"num_processes", READ(s.environment().ranks)},
    {"ode_solver", READ(s.ode_solver == OdeSolver::gsl ? "gsl" : "simd"), true},
    {"overwrite_files", READ(s.environment().overwrite_files), true},
    {"prepared", READ(s.is_between_prepare_and_cleanup)},
    {"print_time", READ(s.print_time), true},
    {"resolution", READ(s.environment().grid.resolution()), true},
    {"rng_seed", READ(std::int64_t{s.environment().seed.value}), true},
    {"synapse_models", READ(sorted_names(s.network.models.synapses))},
    {"tics_per_ms", READ(s.environment().grid.tics_per_ms), true},
    {"tics_per_step", READ(s.environment().grid.tics_per_step)},
    {"time_construction_connect", READ(s.seconds_connecting)},
    {"time_construction_connect_cpu", READ(s.seconds_connecting)},
    {"time_construction_create", READ(s.seconds_creating)},
    {"time_construction_create_cpu", READ(s.seconds_creating)},
    {"time_simulate", READ(s.seconds_simulating)},
    {"time_simulate_cpu", READ(s.seconds_simulating)},
    {"total_num_virtual_procs", READ(s.environment().virtual_processes()), true},
    {"verbosity", READ(static_cast<int>(s.host.verbosity)), true},
};
#undef READ

const Attribute* find_attribute(std::string_view key) {
  const auto* found =
      std::find_if(std::begin(attributes), std::end(attributes), [&](const Attribute& a) { return a.name == key; });
  return found == std::end(attributes) ? nullptr : found;
}

std::vector<std::string_view> all_keys() {
  std::vector<std::string_view> keys;
  for (const Attribute& attribute : attributes) keys.push_back(attribute.name);
  for (const Dictionary* dictionary : {&constants(), &inert_defaults()}) {
    for (const auto& entry : *dictionary) keys.emplace_back(entry.first);
  }
  return keys;
}

std::optional<Value> read(const State& state, std::string_view key) {
  if (const Attribute* attribute = find_attribute(key)) return attribute->read(state);
  for (const Dictionary* dictionary : {&state.inert_settings, &inert_defaults(), &constants()}) {
    if (const Value* value = dictionary->find(key)) return *value;
  }
  return std::nullopt;
}

Value checked_inert(const std::string& key, const Value& value, const Value& standard) {
  if (standard.get_if<bool>()) return value.flag(key);
  if (standard.get_if<std::string>()) {
    const Texts known = constants().at("rng_types").texts();
    if (std::find(known.begin(), known.end(), value.text(key)) != known.end()) return value;
    throw BadProperty("rng_type must be one of rng_types, got ", value.describe());
  }
  if (!(value.real(key) >= 0)) throw BadProperty(key, " must be non-negative, got ", value.describe());
  return standard.get_if<double>() ? Value(value.real(key)) : Value(value.integer(key));
}

/// Checks the keys that cannot take effect, and returns the new inert settings.
Dictionary inert_settings_after(const State& state, const Dictionary& values) {
  Dictionary settings = state.inert_settings;
  for (const auto& [key, value] : values) {
    if (const Attribute* attribute = find_attribute(key); attribute && attribute->writable) continue;
    const std::optional<Value> current = read(state, key);
    if (const Value* standard = inert_defaults().find(key)) {
      settings.set(key, checked_inert(key, value, *standard));
    } else if (!current) {
      if (state.dict_miss_is_error) throw_unknown_key("the kernel", key, all_keys());
      state.warn(join("the kernel has no ", nestling::quoted(key)));
    } else if (value != *current && key != "memory_size") {
      if (key == "structural_plasticity_synapses") throw NotImplemented("nestling lacks structural plasticity");
      throw BadProperty(key, " is read-only",
                        key == "biological_time" ? "; ResetNetwork(time=True) sets the clock back" : "");
    }
  }
  return settings;
}

TimeGrid grid_after(const State& state, const Dictionary& values) {
  const TimeGrid before = state.environment().grid;
  const Value* resolution = values.find("resolution");
  const Value* tics = values.find("tics_per_ms");
  if (!resolution) {
    if (tics && *tics != before.tics_per_ms)
      throw KernelException("tics_per_ms can only be set together with resolution");
    return before;
  }
  const TimeGrid grid =
      TimeGrid::with_resolution(resolution->real("resolution"), tics ? tics->real("tics_per_ms") : before.tics_per_ms);
  if (grid != before && (state.network.size() > 0 || state.environment().now > 0)) {
    throw KernelException("resolution must be set before nodes are created or time has passed; call ResetKernel first");
  }
  return grid;
}

int threads_after(const State& state, const Dictionary& values) {
  const Environment& environment = state.environment();
  std::int64_t threads = environment.threads;
  const Value* local = values.find("local_num_threads");
  if (local) threads = local->integer("local_num_threads");
  if (const Value* given = values.find("total_num_virtual_procs")) {
    const std::int64_t total = given->integer("total_num_virtual_procs");
    if (total % environment.ranks != 0 || (local && total / environment.ranks != threads)) {
      throw BadProperty("total_num_virtual_procs must be local_num_threads times the ", environment.ranks,
                        " processes, got ", total);
    }
    threads = total / environment.ranks;
  }
  if (threads < 1 || threads > limits::threads) {
    throw BadProperty("local_num_threads must be between 1 and ", limits::threads, ", got ", threads);
  }
  if (threads != environment.threads && state.network.size() > 0) {
    throw KernelException("the number of threads must be set before nodes are created; call ResetKernel first");
  }
  return static_cast<int>(threads);
}

DelayRange delays_after(const State& state, const Dictionary& values, TimeGrid grid) {
  const DelayRange& before = state.network.delays;
  const TimeGrid old_grid = state.environment().grid;
  const Value* low = values.find("min_delay");
  const Value* high = values.find("max_delay");
  if (!low && !high && (!before.set_by_user || grid == old_grid)) return before;
  if (!low != !high) throw BadProperty("min_delay and max_delay must be set together");
  const double shortest = low ? low->real("min_delay") : std::max(old_grid.to_ms(before.min()), grid.resolution());
  const double longest = high ? high->real("max_delay") : old_grid.to_ms(before.max());
  if (!(shortest <= longest) && low)
    throw BadDelay("min_delay must not exceed max_delay, got ", shortest, " and ", longest, " ms");
  // The range is rounded outwards to the grid.
  const DelayRange range{grid.steps(shortest) - (grid.on_grid(shortest) ? 0 : 1),
                         std::max<Step>(1, grid.steps(longest)), true, before.has_run};
  if (range.shortest < 1 || range.longest > limits::delay_steps) {
    throw BadDelay("min_delay and max_delay must be between 1 and ", limits::delay_steps, " steps of ",
                   grid.resolution(), " ms, got ", shortest, " and ", longest, " ms");
  }
  if (grid == old_grid && range.min() == before.min() && range.max() == before.max() &&
      values.contains("num_connections")) {
    return before;  // A whole status that is written back must not fix the range.
  }
  const bool differs = range.min() != before.min() || range.max() != before.max();
  if (differs && (before.has_run || state.network.counters.connect_calls > 0)) {
    throw BadProperty("min_delay and max_delay must be set before connecting or simulating");
  }
  return range;
}

}  // namespace

Value Kernel::get_kernel_status(std::string_view key) const {
  if (std::optional<Value> value = read(*state_, key)) return std::move(*value);
  throw KeyError("the kernel has no ", nestling::quoted(key), ".", did_you_mean(key, all_keys()));
}

Dictionary Kernel::get_kernel_status() const {
  auto keys = all_keys();
  std::sort(keys.begin(), keys.end());
  Dictionary status;
  for (const std::string_view key : keys) status.set(key, get_kernel_status(key));
  return status;
}

void Kernel::set_kernel_status(const Dictionary& values) {
  in_context([] { return "SetKernelStatus"; },
             [&] {
               State& state = *state_;
               const auto given = [&](std::string_view key) {
                 return values.contains(key) ? values.at(key) : get_kernel_status(key);
               };
               Dictionary inert = inert_settings_after(state, values);
               const int threads = threads_after(state, values);
               Environment environment = state.environment();
               environment.grid = grid_after(state, values);
               const DelayRange delays = delays_after(state, values, environment.grid);

               const std::int64_t seed = given("rng_seed").integer("rng_seed");
               if (seed < 1 || seed > UINT32_MAX)
                 throw BadProperty("rng_seed must be between 1 and ", UINT32_MAX, ", got ", seed);
               environment.seed.value = static_cast<std::uint32_t>(seed);
               environment.overwrite_files = given("overwrite_files").flag("overwrite_files");
               environment.data_path = given("data_path").text("data_path");
               if (std::error_code ignored; values.contains("data_path") && !environment.data_path.empty() &&
                                            !std::filesystem::is_directory(environment.data_path, ignored)) {
                 throw IOError("data_path must be an existing folder, got ", nestling::quoted(environment.data_path));
               }
               environment.data_prefix = given("data_prefix").text("data_prefix");
               if (environment.data_prefix.find('/') != std::string::npos) {
                 throw BadProperty("data_prefix must not hold a path, got ", nestling::quoted(environment.data_prefix));
               }
               const Value solver = given("ode_solver");
               if (solver != "gsl" && solver != "simd")
                 throw BadProperty("ode_solver must be \"gsl\" or \"simd\", got ", solver.describe());
               const std::int64_t verbosity = given("verbosity").integer("verbosity");
               if (verbosity < 0 || verbosity > 100)
                 throw BadProperty("verbosity must be between 0 and 100, got ", verbosity);
               const bool print_time = given("print_time").flag("print_time");
               const bool dict_miss_is_error = given("dict_miss_is_error").flag("dict_miss_is_error");

               const bool changes_shards =
                   threads != environment.threads || environment.grid != state.environment().grid;
               // Seeding starts the values of `draw` anew.
               if (values.contains("rng_seed") && !values.contains("num_connections"))
                 state.network.counters.free_draws = 0;
               state.environment() = std::move(environment);
               if (changes_shards) {
                 for (NodeModel& model : state.network.models.nodes) {
                   if (model.neuron) model.neuron->set_grid(state.environment().grid);
                 }
                 state.network.set_threads(threads);
               }
               state.network.delays = delays;
               state.network.stale.settings = true;
               state.inert_settings = std::move(inert);
               state.ode_solver = solver == "gsl" ? OdeSolver::gsl : OdeSolver::simd;
               state.host.verbosity = static_cast<Severity>(verbosity);
               state.print_time = print_time;
               state.dict_miss_is_error = dict_miss_is_error;
             });
}

}  // namespace nestling
