#include "nestling/network/shard.hpp"

#include <algorithm>

#include "nestling/network/network.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace nestling {
namespace {

/// While it lives, results below 1e-308 are zero. A decaying current would otherwise end among the subnormal
/// numbers and stay there, and some CPUs take a hundred times as long over those.
class FlushToZero {
#if defined(__x86_64__)
 public:
  FlushToZero() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero() { _mm_setcsr(before_); }

 private:
  unsigned before_ = _mm_getcsr();
#endif
};

}  // namespace

bool Shard::owns(NodeId node) const { return network_.shard_of(node) == this; }

NodeId Shard::target_of(const Projection& projection, std::size_t synapse) const {
  const std::uint32_t index = projection.target(synapse);
  return projection.pool == Projection::devices ? network_.devices[index]->id : pools[projection.pool]->ids()[index];
}

Pool& Shard::pool_for(std::uint32_t model) {
  if (pools.size() <= model) pools.resize(model + std::size_t{1});
  if (!pools[model]) pools[model] = network_.models.nodes[model].neuron->make_empty();
  return *pools[model];
}

void Shard::add(std::unique_ptr<Projection> projection) {
  for (const NodeId source : projection->sources) delivery.restore_rows(source);
  synapses.add(std::move(projection));
}

void Shard::prepare(const RunSettings& settings) {
  occupied_.clear();
  for (std::size_t model = 0; model < pools.size(); ++model) {
    if (!pools[model] || pools[model]->size() == 0) continue;
    pools[model]->prepare(settings);
    occupied_.push_back(model);
  }
  delivery.prepare(synapses.compact(), settings.now);
}

void Shard::deliver(std::span<const Spike> arrived) {
  [[maybe_unused]] const FlushToZero flush;
  delivery.to_neurons(arrived);
}

void Shard::settle() {
  [[maybe_unused]] const FlushToZero flush;
  delivery.settle();
}

void Shard::advance(Step from, Step to, Probes& probes) {
  [[maybe_unused]] const FlushToZero flush;
  spikes.clear();
  for (Step step = from; step < to; ++step) {
    const std::size_t earlier = spikes.size();
    for (const std::size_t model : occupied_) {
      Backlog& backlog = delivery.backlog(model);
      backlog.begin_step(step);
      pools[model]->advance(step, spikes);
      backlog.end_step(step);
    }
    // Generators come after the neurons, since the longest delay reuses the slot that those have just read.
    stimuli.advance(step, spikes);
    probes.sample(thread_, step);
    const auto fresh = std::span(spikes).subspan(earlier);
    if (!std::is_sorted(fresh.begin(), fresh.end())) std::sort(fresh.begin(), fresh.end());
  }
  delivery.to_devices(spikes);
}

}  // namespace nestling
