// The part of `Delivery` that leaves spikes in the backlogs until they arrive.

#include "nestling/network/delivery.hpp"
#include "nestling/network/network.hpp"

namespace nestling {
namespace {

/// The first `size` synapses of a row of a plain projection.
inline Stretch stretch_of(const RowRef& ref, Inputs inputs, std::uint16_t size) {
  const Projection& projection = *ref.projection;
  const Column& weights = projection.weights();
  return {.targets = projection.targets.data() + ref.row.begin,
          .weights = weights.is_shared() ? &weights.shared : weights.values.data() + ref.row.begin,
          .size = size,
          .shares_weight = weights.is_shared(),
          .splits_by_sign = inputs == Inputs::by_sign,
          .first_target = projection.first_target,
          .channel = inputs == Inputs::by_receptor ? projection.receptor - 1 : 0};
}

}  // namespace

void Delivery::settle() {
  for (Backlog& backlog : backlogs_) backlog.settle_all();
}

void Delivery::restore_rows(NodeId source) {
  if (!delay_order_.has_examined(source)) return;
  settle();
  delay_order_.restore(source, shard_.synapses.onto_neurons.of(source));
}

void Delivery::restore_all_rows() {
  settle();
  delay_order_.restore_all(shard_.synapses.onto_neurons);
}

bool Delivery::is_plain(const Projection& projection) const {
  if (projection.pool == Projection::devices || plasticity_[projection.model]) return false;
  const std::optional<Inputs> inputs = shard_.pools[projection.pool]->inputs();
  return inputs && inputs != Inputs::counted && shard_.network().models.synapses[projection.model].weight_recorder == 0;
}

// The choice is one for the shard, since a mix of sorted and unsorted sources is slower than either.
void Delivery::consider_sorting() {
  if (sorts_rows_ || known_synapses_ <= 2 * considered_synapses_) return;
  considered_synapses_ = known_synapses_;
  constexpr std::size_t sample_size = 256;
  const Network& network = shard_.network();
  std::vector<std::span<const RowRef>> sample;
  for (std::size_t id = 1; id <= network.size(); id += network.size() / sample_size + 1) {
    const auto source = static_cast<NodeId>(id);
    if (network.node(source).signal == Signal::spikes) sample.push_back(shard_.synapses.onto_neurons.of(source));
  }
  sorts_rows_ = DelayOrder::pays_for(sample, [this](const Projection& projection) { return is_plain(projection); });
}

void Delivery::sort_rows(NodeId source) {
  if (!sorts_rows_ || delay_order_.has_examined(source)) return;
  delay_order_.examine(source, shard_.synapses.onto_neurons.of(source),
                       [this](const Projection& projection) { return is_plain(projection); });
}

bool Delivery::defer_sorted(std::span<const RowRef> rows, Spike spike) {
  sort_rows(spike.source);
  const auto runs = delay_order_.runs(spike.source);
  for (auto run = runs.begin(); run != runs.end();) {
    const std::uint16_t row = run->row;
    if (run->size == 0) {
      transmit(rows[run++->row], spike);
      continue;
    }
    const std::uint32_t pool = rows[row].projection->pool;
    for (Stretch stretch = stretch_of(rows[row], *shard_.pools[pool]->inputs(), 0);
         run != runs.end() && run->row == row; ++run) {
      stretch.move_on(run->size);
      stretch.mixes_signs = run->mixes_signs;
      backlogs_[pool].add(spike.step + run->delay, stretch);
    }
  }
  return !runs.empty();
}

bool Delivery::defer_singly(const RowRef& ref, Spike spike) {
  const Projection& projection = *ref.projection;
  if (!is_plain(projection) || backlogs_[projection.pool].is_empty()) return false;
  Stretch stretch = stretch_of(ref, *shard_.pools[projection.pool]->inputs(), 0);
  for (std::size_t synapse = ref.row.begin; synapse < ref.row.end; ++synapse) {
    stretch.move_on(1);
    backlogs_[projection.pool].add(spike.step + projection.delay_of(synapse), stretch);
  }
  return true;
}

}  // namespace nestling
