#include "nestling/network/delivery.hpp"

#include <algorithm>
#include <cmath>

#include "nestling/network/network.hpp"
#include "nestling/network/scatter.hpp"
#include "nestling/network/widen.hpp"

namespace nestling {
namespace {

/// Calls `action(delay)` with a function from synapse to delay that is specialised to how delays are stored.
template <class Action>
void with_delays(const Projection& projection, const Action& action) {
  if (!projection.short_delays.empty()) {
    action([delays = projection.short_delays.data()](std::size_t synapse) { return delays[synapse]; });
  } else if (!projection.long_delays.empty()) {
    action([delays = projection.long_delays.data()](std::size_t synapse) { return delays[synapse]; });
  } else {
    action([delay = projection.delay](std::size_t) { return delay; });
  }
}

/// The processor follows on from the start of a row by itself.
void prefetch_row(const RowRef& ref) {
  const auto& [projection, row] = ref;
  const std::size_t count = std::min<std::size_t>(row.size(), 96);
  prefetch(projection->targets.data() + row.begin, count);
  if (!projection->short_delays.empty()) prefetch(projection->short_delays.data() + row.begin, count);
  if (!projection->weights().is_shared()) prefetch(projection->weights().values.data() + row.begin, count);
}

/// Calls `transmit(ref, spike)` for the rows of the spikes, in order. Rows lie anywhere in memory, so a batch is
/// looked up together, and each is fetched while the one before is at work. `send_whole(rows, spike)` may instead
/// take all rows of a spike, and returns whether it did.
template <class SendWhole, class Transmit>
void for_each_row(const RowIndex& index, std::span<const Spike> spikes, const SendWhole& send_whole,
                  const Transmit& transmit) {
  constexpr std::size_t batch = 32;
  for (; !spikes.empty(); spikes = spikes.subspan(std::min(batch, spikes.size()))) {
    const std::size_t count = std::min(batch, spikes.size());
    std::span<const RowRef> rows[batch + 1];
    for (std::size_t i = 0; i < count; ++i) {
      rows[i] = index.of(spikes[i].source);
      if (!rows[i].empty()) prefetch(rows[i].data(), rows[i].size());
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (rows[i].empty() || send_whole(rows[i], spikes[i])) continue;
      for (const RowRef& ref : rows[i]) {
        if (&ref != &rows[i].back()) {
          prefetch_row(*(&ref + 1));
        } else if (!rows[i + 1].empty()) {
          prefetch_row(rows[i + 1].front());
        }
        transmit(ref, spikes[i]);
      }
    }
  }
}

}  // namespace

void Delivery::prepare(std::span<Projection* const> compacted, Step now) {
  backlogs_.resize(shard_.pools.size());
  for (std::size_t pool = 0; pool < backlogs_.size(); ++pool) {
    if (shard_.pools[pool]) backlogs_[pool].prepare(shard_.pools[pool]->spike_input, now);
  }
  for (Tally& tally : tallies_) {
    if (std::binary_search(compacted.begin(), compacted.end(), &tally.projection())) tally = Tally(tally.projection());
  }
  const auto& models = shard_.network().models.synapses;
  plasticity_.resize(models.size());
  for (const auto& projections = shard_.synapses.projections; known_projections_ < projections.size();
       ++known_projections_) {
    Projection& projection = *projections[known_projections_];
    known_synapses_ += projection.size();
    const auto make_plasticity = models[projection.model].definition->make_plasticity;
    if (make_plasticity && !plasticity_[projection.model]) plasticity_[projection.model] = make_plasticity();
    if (!projection.tally) continue;
    // Tallies onto one block follow each other, while its sums are in the cache.
    const auto block_of = [](const Projection& p) { return std::pair(p.pool, p.first_target); };
    tallies_.emplace(std::ranges::upper_bound(tallies_, block_of(projection), {},
                                              [&](const Tally& tally) { return block_of(tally.projection()); }),
                     projection);
  }
  consider_sorting();
}

Delivery::Sink Delivery::sink_for(const Projection& projection, Step step) {
  if (projection.pool == Projection::devices) return {.needs_events = true};
  const Pool& pool = *shard_.pools[projection.pool];
  const std::optional<Inputs> inputs = pool.inputs();
  if (!inputs) return {.needs_events = true};
  Sink sink{.needs_events = shard_.network().models.synapses[projection.model].weight_recorder != 0};
  if (inputs == Inputs::counted && projection.receptor != 0) return sink;
  if (projection.shares_delay()) {
    backlogs_[projection.pool].make_way(step + projection.delay, step + projection.delay);
  } else {
    backlogs_[projection.pool].make_way(step + 1, step + static_cast<Step>(pool.spike_input.slots()));
  }
  const std::size_t stride = pool.spike_input.stride();
  sink.slots = pool.spike_input.from(step);
  sink.offset = projection.first_target + (inputs == Inputs::by_receptor ? (projection.receptor - 1) * stride : 0);
  sink.negative_offset = inputs == Inputs::by_sign ? stride : 0;
  sink.counts = inputs == Inputs::counted;
  return sink;
}

void Delivery::report(const Projection& projection, std::size_t synapse, Spike spike, double weight,
                      std::uint32_t multiplicity) {
  const Network& network = shard_.network();
  const NodeId target = shard_.target_of(projection, synapse);
  const std::uint32_t delay = projection.delay_of(synapse);
  // The rank of creation, unlike any place in memory, is the same for any number of shards.
  const auto port = static_cast<std::uint32_t>(static_cast<std::uint64_t>(projection.order.at(0, synapse)));
  const auto tell = [&](NodeId observer) {
    transits.push_back(
        {spike.step, spike.source, target, weight, multiplicity, delay, projection.receptor, observer, port});
  };
  if (projection.pool == Projection::devices) {
    tell(target);
  } else if (Pool& pool = *shard_.pools[projection.pool]; !pool.inputs()) {
    pool.receive(projection.target(synapse), {Signal::spikes, spike.source, spike.step, delay, projection.receptor,
                                              weight, static_cast<double>(multiplicity)});
  }
  // As in NEST, a weight recorder sees no connection from a generator or onto a device.
  const NodeId recorder = network.models.synapses[projection.model].weight_recorder;
  if (recorder && projection.pool != Projection::devices && network.node(spike.source).signal == Signal::spikes)
    tell(recorder);
}

void Delivery::send_one(const Sink& sink, const Projection& projection, std::size_t synapse, Spike spike, double weight,
                        std::uint32_t multiplicity) {
  if (sink.slots) {
    sink.sums(projection.delay_of(synapse), weight)[projection.targets[synapse]] +=
        (sink.counts ? 1.0 : weight) * multiplicity;
  }
  if (sink.needs_events) report(projection, synapse, spike, weight, multiplicity);
}

void Delivery::send_spikes(const RowRef& ref, Spike spike, const Efficacy& efficacy, std::uint32_t multiplicity) {
  const Projection& projection = *ref.projection;
  const Row row = ref.row;
  const Sink sink = sink_for(projection, spike.step);
  const Column& stored = projection.weights();
  const double* weights = efficacy.weights     ? efficacy.weights
                          : stored.is_shared() ? nullptr
                                               : stored.values.data() + row.begin;
  const double factor = efficacy.factor;

  if (!sink.slots || sink.needs_events || sink.counts || efficacy.may_fail || multiplicity != 1) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const double weight = factor * (weights ? weights[i] : stored.shared);
      if (!efficacy.may_fail || !std::isnan(weight))
        send_one(sink, projection, row.begin + i, spike, weight, multiplicity);
    }
    return;
  }
  const std::uint16_t* targets = projection.targets.data();
  const auto send = [&](auto weight_of) {
    const auto place = [=](std::size_t synapse) {
      const std::size_t by_sign = sink.negative_offset & (0 - static_cast<std::size_t>(weight_of(synapse) < 0));
      return sink.offset + by_sign + targets[synapse];
    };
    const auto add = [=](double* sum, std::size_t synapse) { *sum += weight_of(synapse); };
    if (projection.shares_delay()) {
      double* slot = sink.slots[projection.delay];
      return scatter(
          row.begin, row.end, [=](std::size_t synapse) { return slot + place(synapse); }, add);
    }

    with_delays(projection, [=](auto delay_of) {
      scatter_far(
          row.begin, row.end, [=](std::size_t synapse) { return sink.slots[delay_of(synapse)] + place(synapse); }, add);
    });
  };
  if (weights) {
    send([=](std::size_t synapse) { return factor * weights[synapse - row.begin]; });
  } else {
    send([weight = factor * stored.shared](std::size_t) { return weight; });
  }
}

void Delivery::send_counts(const RowRef& ref, Spike spike, const std::uint32_t* counts, bool is_contiguous) {
  const Projection& projection = *ref.projection;
  const Row row = ref.row;
  const Sink sink = sink_for(projection, spike.step);
  const Column& weights = projection.weights();
  if (!sink.slots || sink.needs_events) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (counts[i] > 0)
        send_one(sink, projection, row.begin + i, spike, weights.at(row.index, row.begin + i), counts[i]);
    }
  } else if (is_contiguous && row.size() >= block_size && projection.shares_delay() &&
             (weights.is_shared() || sink.counts)) {
    const double weight = sink.counts ? 1.0 : weights.shared;
    double* sums = sink.sums(projection.delay, weight) + projection.targets[row.begin];
    run_in_widest_lanes(row.size(), [&]<class Real>(std::type_identity<Real>) {
      add_products<Real>(counts, row.size(), weight, sums);
    });
  } else {
    const auto weight_of = [&](std::size_t synapse) { return sink.counts ? 1.0 : weights.at(row.index, synapse); };
    with_delays(projection, [&](auto delay_of) {
      scatter(
          row.begin, row.end,
          [&](std::size_t synapse) {
            return sink.sums(delay_of(synapse), weight_of(synapse)) + projection.targets[synapse];
          },
          [&](double* sum, std::size_t synapse) { *sum += weight_of(synapse) * counts[synapse - row.begin]; });
    });
  }
}

void Delivery::send_current(const RowRef& ref, Spike spike, double mean, double spread, const double* z) {
  const Projection& projection = *ref.projection;
  const Row row = ref.row;
  Pool& pool = *shard_.pools[projection.pool];
  const auto current = [=](std::size_t synapse) { return z ? mean + spread * z[synapse - row.begin] : mean; };
  if (!pool.inputs()) {
    for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
      pool.receive(projection.target(synapse),
                   {Signal::current, spike.source, spike.step, projection.delay_of(synapse), projection.receptor,
                    projection.weights().at(row.index, synapse), current(synapse)});
    }
    return;
  }
  double* const* slots = pool.current_input.from(spike.step + 1);
  const std::size_t offset = projection.first_target + projection.receptor * pool.current_input.stride();
  with_delays(projection, [&](auto delay_of) {
    scatter(
        row.begin, row.end,
        [&](std::size_t synapse) { return slots[delay_of(synapse)] + offset + projection.targets[synapse]; },
        [&](double* sum, std::size_t synapse) {
          *sum += projection.weights().at(row.index, synapse) * current(synapse);
        });
  });
}

void Delivery::transmit(const RowRef& ref, Spike spike) {
  Projection& projection = *ref.projection;
  if (!projection.shares_delay() && defer_singly(ref, spike)) return;
  Efficacy efficacy;
  if (Plasticity* plasticity = plasticity_[projection.model].get()) {
    const Network& network = shard_.network();
    const bool reads_history = network.models.synapses[projection.model].definition->reads_history;
    efficacy = plasticity->transmit(
        projection, ref.row,
        {spike.step, network.environment.grid, network.environment.seed,
         reads_history ? shard_.pools[projection.pool]->histories().data() + projection.first_target : nullptr});
  }
  send_spikes(ref, spike, efficacy, 1);
}

void Delivery::send_tallied(Tally& tally, std::span<const Spike> spikes) {
  Projection& projection = tally.projection();
  if (projection.size() == 0) return;
  const Step step = spikes.front().step;
  const NodeId first_source = projection.sources.front(), last_source = projection.sources.back();
  const std::span own(std::lower_bound(spikes.begin(), spikes.end(), Spike{step, first_source}),
                      std::upper_bound(spikes.begin(), spikes.end(), Spike{step, last_source}));
  rows_.clear();
  if (last_source - first_source == projection.sources.size() - 1) {
    for (const Spike& spike : own) __builtin_prefetch(&projection.offsets[spike.source - first_source]);
    for (const Spike& spike : own) rows_.push_back(projection.row(spike.source - first_source));
  } else {
    for (const Spike& spike : own) {
      if (const auto row = projection.row_of(spike.source)) rows_.push_back(*row);
    }
  }
  if (rows_.empty()) return;

  const Sink sink = sink_for(projection, step);
  const bool is_uniform = tally.is_uniform();
  if (!is_uniform || sink.needs_events) {
    for (const Row& row : rows_) {
      const Spike spike{step, projection.sources[row.index]};
      for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
        const double weight = projection.weights().at(row.index, synapse);
        if (!tally.matches(row, synapse)) {
          send_one(sink, projection, synapse, spike, weight, 1);
        } else if (sink.needs_events) {
          report(projection, synapse, spike, weight, 1);
        }
      }
    }
  }
  if (!sink.slots) return;
  const double weight = sink.counts ? 1.0 : projection.tally->weight;
  double* sums = sink.sums(projection.tally->delay, weight);
  if (is_uniform) {
    tally.add(rows_, weight, sums);
  } else {
    tally.add_matching(rows_, weight, sums);
  }
}

void Delivery::to_neurons(std::span<const Spike> spikes) {
  const RowIndex& index = shard_.synapses.onto_neurons;
  while (!spikes.empty()) {
    std::size_t count = 0;
    while (count < spikes.size() && spikes[count].step == spikes.front().step) ++count;
    for (const Spike& spike : spikes.first(count)) {
      const auto runs = delay_order_.runs(spike.source);
      prefetch(runs.data(), runs.size());
    }
    for_each_row(
        index, spikes.first(count), [this](auto rows, Spike spike) { return defer_sorted(rows, spike); },
        [this](const RowRef& ref, Spike spike) { transmit(ref, spike); });
    for (Tally& tally : tallies_) send_tallied(tally, spikes.first(count));
    spikes = spikes.subspan(count);
  }
}

void Delivery::to_devices(std::span<const Spike> spikes) {
  for_each_row(
      shard_.synapses.onto_devices, spikes, [](auto, Spike) { return false; },
      [this](const RowRef& ref, Spike spike) { transmit(ref, spike); });
}

}  // namespace nestling
