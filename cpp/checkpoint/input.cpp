// What is on its way in a checkpoint: spikes that have not reached their synapses, and input that has passed them.
#include <algorithm>

#include "nestling/checkpoint/parts.hpp"

namespace nestling::checkpoint {
namespace {

struct Table {
  const char* name;
  InputRing Pool::*ring;
};
constexpr Table spike_table{"spike_input", &Pool::spike_input}, current_table{"current_input", &Pool::current_input};

/// One sum that is not zero.
struct Sum {
  NodeId neuron;
  std::int64_t channel;
  std::int64_t ahead;
  double amount;
};

void for_each_sum(const Pool& pool, const InputRing& ring, Step now, const std::function<void(const Sum&)>& visit) {
  for (std::size_t ahead = 0; ahead < ring.slots(); ++ahead) {
    for (std::size_t channel = 0; channel < ring.channels(); ++channel) {
      const double* sums = ring.from(now)[ahead] + channel * ring.stride();
      for (std::size_t i = 0; i < std::min(pool.size(), ring.stride()); ++i) {
        if (std::bit_cast<std::uint64_t>(sums[i]) == 0) continue;
        visit({pool.ids()[i], static_cast<std::int64_t>(channel), static_cast<std::int64_t>(ahead), sums[i]});
      }
    }
  }
}

void save_sums(const Network& network, Table table, ColumnWriter& out, Dictionary& manifest) {
  const auto column = [&](const char* name, Type type, std::int64_t (*of)(const Sum&)) {
    return out.numbers(join(table.name, "/", name), type, [&](Packer& packer) {
      for (const auto& shard : network.shards) {
        for (const auto& pool : shard->pools) {
          if (!pool) continue;
          for_each_sum(*pool, *pool.*table.ring, network.environment.now, [&](const Sum& sum) { packer.put(of(sum)); });
        }
      }
    });
  };
  manifest.set(table.name, column("neuron", Type::uint32, [](const Sum& s) { return std::int64_t{s.neuron}; }));
  column("channel", Type::uint32, [](const Sum& s) { return s.channel; });
  column("ahead", Type::uint32, [](const Sum& s) { return s.ahead; });
  column("amount", Type::float64, [](const Sum& s) { return std::bit_cast<std::int64_t>(s.amount); });
}

NodeId next_neuron(const Network& network, Cursor& neurons) {
  const auto id = static_cast<NodeId>(neurons.integer(1, std::ssize(network.nodes)));
  if (network.node(id).is_device) inconsistent(neurons.name(), " must not hold the device ", id);
  return id;
}

std::int64_t rows_of(const Network& network, Table table, const Dictionary& manifest) {
  const std::int64_t rows = integer_in(manifest, table.name, 0, network.delays.has_run ? never : 0);
  limits::require_memory(static_cast<double>(rows) * sizeof(double) / network.environment.ranks, "the input buffers");
  return rows;
}

/// A current may still be on its way through a synapse that has since been removed.
void note_currents(Network& network, ColumnReader& in, const Dictionary& manifest) {
  const std::int64_t rows = rows_of(network, current_table, manifest);
  Cursor neurons = in.numbers(join(current_table.name, "/neuron"), Type::uint32, rows);
  for (std::int64_t row = 0; row < rows; ++row) {
    const NodeId id = next_neuron(network, neurons);
    if (Pool* pool = network.pool_of(id)) pool->note_input(network.node(id).index, Signal::current, 0);
  }
}

void load_sums(Network& network, Table table, ColumnReader& in, const Dictionary& manifest) {
  const std::int64_t rows = rows_of(network, table, manifest);
  const auto column = [&](const char* name, Type type) { return in.numbers(join(table.name, "/", name), type, rows); };
  Cursor neurons = column("neuron", Type::uint32), channels = column("channel", Type::uint32);
  Cursor aheads = column("ahead", Type::uint32), amounts = column("amount", Type::float64);
  for (std::int64_t row = 0; row < rows; ++row) {
    const Sum sum{next_neuron(network, neurons), channels.integer(), aheads.integer(), amounts.real()};
    const Pool* pool = network.pool_of(sum.neuron);
    if (!pool) continue;
    const InputRing& ring = pool->*table.ring;
    within(channels.name(), sum.channel, 0, static_cast<std::int64_t>(ring.channels()) - 1);
    within(aheads.name(), sum.ahead, 0, static_cast<std::int64_t>(ring.slots()) - 1);
    double* sums = ring.from(network.environment.now)[sum.ahead] + sum.channel * ring.stride();
    sums[network.node(sum.neuron).index] = sum.amount;
  }
}

void load_spikes(Kernel::State& state, ColumnReader& in, const Dictionary& manifest) {
  const Network& network = state.network;
  const std::int64_t rows = integer_in(manifest, "spikes");
  limits::require_memory(static_cast<double>(rows) * 2 * sizeof(Spike), "the spikes in flight");
  Cursor steps = in.numbers("spikes/step", Type::int64, rows);
  Cursor sources = in.numbers("spikes/source", Type::uint32, rows);
  for (std::int64_t row = 0; row < rows; ++row) {
    const Step step = steps.integer(network.environment.slice_start, network.environment.now - 1);
    const auto source = static_cast<NodeId>(sources.integer(1, std::ssize(network.nodes)));
    if (network.node(source).signal != Signal::spikes) inconsistent("node ", source, " cannot have fired");
    state.pending.push_back({step, source});
  }
  std::sort(state.pending.begin(), state.pending.end());
}

}  // namespace

void save_input(const Kernel::State& state, ColumnWriter& out, Dictionary& manifest) {
  const auto spikes = std::span(state.pending).first(state.environment().rank == 0 ? state.pending.size() : 0);
  manifest.set("spikes", out.numbers("spikes/step", Type::int64, [&](Packer& packer) {
    for (const Spike& spike : spikes) packer.put(spike.step);
  }));
  out.numbers("spikes/source", Type::uint32, [&](Packer& packer) {
    for (const Spike& spike : spikes) packer.put(spike.source);
  });
  for (const Table table : {spike_table, current_table}) save_sums(state.network, table, out, manifest);
}

void load_input(Kernel::State& state, ColumnReader& in, const Dictionary& manifest) {
  Network& network = state.network;
  load_spikes(state, in, manifest);
  note_currents(network, in, manifest);
  if (network.delays.has_run) {
    const RunSettings settings{network.environment.now, network.delays.max(), network.environment.seed,
                               state.ode_solver};
    constexpr std::size_t worth_threads = 1000;
    Team::run(network.shards.size(), network.size() > worth_threads,
              [&](std::size_t shard) { network.shards[shard]->prepare(settings); });
  }
  for (const Table table : {spike_table, current_table}) load_sums(network, table, in, manifest);
  network.stale.stimuli = network.stale.probes = network.stale.settings = true;
}

}  // namespace nestling::checkpoint
