#include <algorithm>

#include "nestling/network/network.hpp"
#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {
namespace {

/// Lowers each target's entry to the earliest stamp from which one of these synapses has yet to read.
void note_readers(const Projection& projection, std::vector<Step>& unread_since) {
  const Column& last_spike = projection.columns[SpikeTiming::last_spike_column];
  const Column& created = projection.columns[SpikeTiming::created_column];
  for (std::size_t index = 0; index < projection.sources.size(); ++index) {
    const Row row = projection.row(index);
    for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
      Step& oldest = unread_since[projection.target(synapse)];
      oldest = std::min(oldest, static_cast<Step>(std::max(last_spike.at(index, synapse), created.at(index, synapse))));
    }
  }
}

}  // namespace

void Shard::prune_histories(Step now, Step max_delay, Step min_delay) {
  std::vector<std::vector<Step>> unread_since(pools.size());
  for (std::size_t model = 0; model < pools.size(); ++model) {
    if (pools[model]) unread_since[model].assign(pools[model]->histories().size(), now - min_delay);
  }
  for (const auto& projection : synapses.projections) {
    if (network_.models.synapses[projection->model].definition->reads_history) {
      note_readers(*projection, unread_since[projection->pool]);
    }
  }
  for (std::size_t model = 0; model < pools.size(); ++model) {
    for (std::size_t neuron = 0; neuron < unread_since[model].size(); ++neuron) {
      // Any delay may yet be set to the longest.
      pools[model]->histories()[neuron].forget_before(unread_since[model][neuron] - max_delay);
    }
  }
}

}  // namespace nestling
