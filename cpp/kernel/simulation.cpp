// The loop over time.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "nestling/kernel/exchange.hpp"
#include "nestling/kernel/state.hpp"

namespace nestling {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto between_polls = std::chrono::milliseconds(10);

/// Spike histories are pruned at fixed times, so that what is left never depends on the number of shards.
constexpr Step steps_between_prunings = 1 << 13;

/// Merges `more` into `all`, both in order, keeping equal elements as they stand.
template <class T, class Less>
void merge_into(std::vector<T>& all, const std::vector<T>& more, Less less) {
  std::size_t from = all.size(), rest = more.size();
  all.resize(from + rest);
  for (std::size_t to = all.size(); rest > 0;) {
    all[--to] = from > 0 && less(more[rest - 1], all[from - 1]) ? all[--from] : more[--rest];
  }
}

/// Each rank can keep its own share of events, but a recorder that keeps only a summary must hear them all.
bool needs_all_spikes(const Device& device) { return !device.fields().find("events"); }

bool has_precise_times(const Network& network, const Device& device) {
  const Field* field = device.fields().find("precise_times");
  return field && device.get(*field, network.environment).flag(field->name);
}

/// A spike recorder would have to show a generator's precise times, and knows only steps.
void refuse_to_record_precise_times(const Network& network, const Device& source) {
  for (const auto& shard : network.shards) {
    const auto rows = shard->synapses.onto_devices.of(source.id);
    if (rows.empty() || !has_precise_times(network, source)) continue;
    for (const RowRef& ref : rows) {
      for (std::size_t synapse = ref.row.begin; synapse < ref.row.end; ++synapse) {
        if (ref.projection->is_removed(synapse)) continue;
        const Device& target = *network.device(shard->target_of(*ref.projection, synapse));
        if (!target.fields().find("events")) continue;
        throw NotImplemented("nestling records no spikes between grid points, so ", source.model, " ", source.id,
                             " with precise_times cannot feed ", target.model, " ", target.id,
                             "; allow_offgrid_times rounds times up to the grid");
      }
    }
  }
}

void check_changed_generators(const Network& network) {
  if (network.stale.stimuli) {
    for (const auto& device : network.devices) refuse_to_record_precise_times(network, *device);
  } else {
    for (const NodeId id : network.stale.devices) refuse_to_record_precise_times(network, *network.device(id));
  }
}

}  // namespace

void Kernel::State::prepare_devices() {
  for (; known_devices_ < network.devices.size(); ++known_devices_) {
    Device& device = *network.devices[known_devices_];
    if (device.element_type() == "recorder") {
      recorders_.push_back(&device);
      any_device_needs_all_spikes_ |= needs_all_spikes(device);
    }
    network.stale.stimuli |= device.signal() == Signal::spikes;
    network.stale.devices.push_back(device.id);
  }
  if (network.stale.settings) {
    for (const auto& device : network.devices) device->prepare(environment());
    for (const auto& shard : network.shards) shard->stimuli.refresh_all();
  } else {
    for (const NodeId id : network.stale.devices) {
      network.device(id)->prepare(environment());
      for (const auto& shard : network.shards) shard->stimuli.refresh(*network.device(id));
    }
  }
  network.stale.settings = false;
  network.stale.devices.clear();
}

void Kernel::State::prepare(Step steps_to_run) {
  if (!failure.empty())
    throw KernelException("the network cannot run on after an error; call ResetNetwork or ResetKernel. The error was: ",
                          failure);
  const bool has_new_synapses = !network.staged.empty() || !network.delays.has_run;
  network.commit_staged();
  check_changed_generators(network);
  if (environment().ranks > 1) agree_with_ranks(steps_to_run);
  network.stale.settings |= environment().min_delay != network.delays.min();
  environment().min_delay = network.delays.min();
  const RunSettings settings{environment().now, network.delays.max(), environment().seed, ode_solver};
  constexpr std::size_t worth_threads = 1000;
  Team::run(network.shards.size(), has_new_synapses && network.size() > worth_threads,
            [&](std::size_t shard) { network.shards[shard]->prepare(settings); });
  prepare_devices();
  if (network.stale.stimuli) {
    for (const auto& shard : network.shards) shard->stimuli.rebuild();
  }
  if (network.stale.probes) network.probes.rebuild(network);
  network.stale.stimuli = network.stale.probes = false;
}

// In order of storage this is faster than at each source's first spike.
void Kernel::State::sort_rows() {
  if (network.delays.min() == network.delays.max()) return;
  constexpr std::size_t sources_per_round = 256;
  auto polled = Clock::now();
  for (std::size_t first = 1; first <= network.size(); first += sources_per_round) {
    const std::size_t end = std::min(first + sources_per_round, network.size() + 1);
    if (Clock::now() - polled > between_polls) {
      poll();
      polled = Clock::now();
    }
    team_.run_round(network.shards.size(), [&](std::size_t shard) {
      for (auto source = static_cast<NodeId>(first); source < end; ++source) {
        if (network.node(source).signal == Signal::spikes) network.shards[shard]->delivery.sort_rows(source);
      }
    });
  }
}

void Kernel::State::run(double ms) {
  const TimeGrid grid = environment().grid;
  if (!(ms >= 0)) throw BadParameter("the time must be non-negative, got ", ms, " ms");
  const Step steps = grid.steps(ms);
  if (steps >= never / grid.tics_per_step - environment().now)
    throw BadParameter("the time is too long, got ", ms, " ms");
  if (!grid.on_grid(ms)) {
    throw BadParameter("the time must be a multiple of the resolution of ", grid.resolution(), " ms, got ", ms, " ms");
  }
  const Stopwatch stopwatch(seconds_simulating);
  prepare(steps);
  if (steps == 0) return;
  if (!network.delays.has_run) sort_rows();
  for (const auto& shard : network.shards) shard->remember_first_state();
  simulated_nodes = network.size();
  network.delays.include({network.delays.min(), network.delays.max()});
  network.delays.has_run = true;
  spikes_of_last_run = 0;
  try {
    advance_to(environment().now + steps);
  } catch (...) {
    settle();
    flush_recorders();
    throw;
  }
  settle();
  flush_recorders();
}

void Kernel::State::advance_to(Step end) {
  constexpr auto shortest_stride = std::chrono::milliseconds(5), longest_stride = std::chrono::milliseconds(30);
  // The network may have changed since the stride was found.
  constexpr std::size_t safe_node_steps = 100'000;
  stride_ = static_cast<Step>(std::max<std::size_t>(1, safe_node_steps / (network.size() + 1)));
  auto polled = Clock::now(), started = polled;
  while (environment().now < end) {
    const Step from = environment().now;
    try {
      take_steps(end);
    } catch (const std::exception& error) {
      failure = error.what();
      if (environment().ranks > 1) announce_failure(*host.communicator, error);
      throw;
    }
    inform_devices();
    if (environment().ranks > 1 && (environment().now == slice_end || environment().now == end)) share_with_ranks();

    const auto finished = Clock::now();
    if (finished - started > longest_stride) stride_ = (environment().now - from + 1) / 2;
    if (finished - started < shortest_stride && environment().now - from == stride_) stride_ *= 2;
    started = finished;
    if (finished - polled > between_polls && environment().now < end) {
      poll();
      started = polled = Clock::now();
    }
  }
}

void Kernel::State::take_steps(Step end) {
  Environment& clock = environment();
  const Step from = clock.now;
  const bool begins_slice = from >= slice_end;
  if (begins_slice) {
    clock.slice_start = from;
    slice_end = from + clock.min_delay;
  }
  const bool prunes = begins_slice && from / steps_between_prunings != slice_end / steps_between_prunings;
  const Step to = std::min({end, slice_end, from + stride_});
  network.probes.plan(from, to);
  const auto task = [&](std::size_t index) {
    Shard& shard = *network.shards[index];
    if (begins_slice) shard.deliver(pending);
    if (prunes) shard.prune_histories(from, network.delays.max(), clock.min_delay);
    shard.advance(from, to, network.probes);
  };
  team_.run_round(network.shards.size(), std::ref(task));
  if (begins_slice) pending.clear();
  clock.now = to;
  gather_spikes();
}

void Kernel::State::settle() {
  const auto has_backlog = [](const auto& shard) { return !shard->delivery.is_settled(); };
  if (std::none_of(network.shards.begin(), network.shards.end(), has_backlog)) return;
  team_.run_round(network.shards.size(), [&](std::size_t shard) { network.shards[shard]->settle(); });
}

void Kernel::State::gather_spikes() {
  std::vector<Spike>& spikes = environment().ranks > 1 ? unshared : pending;
  for (const auto& shard : network.shards) {
    merge_into(spikes, shard->spikes, std::less<>());
    spikes_of_last_run += static_cast<std::int64_t>(shard->spikes.size());
  }
}

void Kernel::State::inform_devices() {
  const auto in_order = [](const Transit& a, const Transit& b) {
    return std::tie(a.observer, a.step, a.sender, a.target) < std::tie(b.observer, b.step, b.sender, b.target);
  };
  transits_.clear();
  for (const auto& shard : network.shards) {
    auto& transits = shard->delivery.transits;
    if (!std::is_sorted(transits.begin(), transits.end(), in_order))
      std::stable_sort(transits.begin(), transits.end(), in_order);
    merge_into(transits_, transits, in_order);
    transits.clear();
  }
  std::vector<Device*> full;
  try {
    for (auto first = transits_.begin(); first != transits_.end();) {
      const auto last =
          std::partition_point(first, transits_.end(), [&](const Transit& t) { return t.observer == first->observer; });
      Device& device = *network.device(first->observer);
      if (environment().ranks > 1 && any_device_needs_all_spikes_ && needs_all_spikes(device)) {
        unshared_transits.insert(unshared_transits.end(), first, last);
      } else {
        device.observe({first, last}, environment());
      }
      if (device.is_full()) full.push_back(&device);
      first = last;
    }
    network.probes.hand_over(network, full);
  } catch (const std::exception& error) {
    failure = error.what();  // Other recorders have missed their events.
    throw;
  }
  // Every recorder has its events by now, so the run can go on after a full disk.
  for (Device* recorder : full) recorder->flush(environment());
}

void Kernel::State::flush_recorders() {
  std::exception_ptr first_error;
  for (Device* recorder : recorders_) {
    try {
      recorder->flush(environment());
    } catch (...) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  if (first_error) std::rethrow_exception(first_error);
}

void Kernel::State::deliver_pending() {
  if (pending.empty() || !failure.empty()) return;
  // Preparing forgets which devices were set, and the next run must still check these.
  for (const NodeId id : network.stale.devices)
    network.stale.stimuli |= has_precise_times(network, *network.device(id));
  prepare_devices();
  constexpr std::size_t worth_threads = 100;
  Team::run(network.shards.size(), pending.size() > worth_threads,
            [&](std::size_t shard) { network.shards[shard]->deliver(pending); });
  pending.clear();
  settle();
  inform_devices();
  flush_recorders();
}

}  // namespace nestling
