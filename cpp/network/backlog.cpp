#include "nestling/network/backlog.hpp"

#include <algorithm>
#include <bit>
#include <span>

#include "nestling/network/scatter.hpp"

namespace nestling {
namespace {

/// Calls `scatter_with(size, address_of, change)` to add a stretch to a slot.
template <class Scatter>
void add_stretch(const Stretch& stretch, double* slot, std::size_t stride, const Scatter& scatter_with) {
  double* sums = slot + stretch.channel * stride + stretch.first_target;
  const std::uint16_t* targets = stretch.targets;
  const double* weights = stretch.weights;
  const std::size_t negative_offset = stretch.splits_by_sign ? stride : 0;
  const auto offset_for = [=](double weight) { return negative_offset & (std::bit_cast<std::int64_t>(weight) >> 63); };
  const auto add_own = [=](double* sum, std::size_t i) { *sum += weights[i]; };
  if (stretch.mixes_signs && stretch.splits_by_sign) {
    return scatter_with(
        stretch.size, [=](std::size_t i) { return sums + targets[i] + offset_for(weights[i]); }, add_own);
  }
  const auto address_of = [targets, own = sums + offset_for(*weights)](std::size_t i) { return own + targets[i]; };
  if (!stretch.shares_weight) return scatter_with(stretch.size, address_of, add_own);
  scatter_with(stretch.size, address_of, [weight = *weights](double* sum, std::size_t) { *sum += weight; });
}

void add_stretches(std::span<const Stretch> stretches, double* slot, std::size_t stride, bool is_cached) {
  constexpr std::size_t synapses_ahead = 256;
  auto fetched = stretches.begin();
  std::size_t lead = 0;
  for (const Stretch& stretch : stretches) {
    for (; fetched != stretches.end() && lead < stretch.size + synapses_ahead; lead += fetched++->size) {
      prefetch<Cache::second>(fetched->targets, fetched->size);
      if (!fetched->shares_weight) prefetch<Cache::second>(fetched->weights, fetched->size);
    }
    lead -= stretch.size;
    if (is_cached) {
      add_stretch(stretch, slot, stride, [](std::size_t size, const auto&... rest) { scatter(0, size, rest...); });
    } else {
      add_stretch(stretch, slot, stride, [](std::size_t size, const auto&... rest) { scatter_far(0, size, rest...); });
    }
  }
}

}  // namespace

void Backlog::prepare(InputRing& ring, Step now) {
  ring_ = &ring;
  slot_mask_ = std::bit_ceil(ring.slots()) - 1;
  last_in_use_ = now + static_cast<Step>(ring.slots());
}

void Backlog::settle(Step first, Step last) {
  for (Step step = std::max(first, first_); step <= std::min(last, last_); ++step) {
    std::vector<Stretch>& stretches = waiting_for(step);
    add_stretches(stretches, *ring_->from(step), ring_->stride(), first == last);
    stretches.clear();
  }
  if (first <= first_) first_ = last + 1;
  if (is_empty()) {
    first_ = never;
    last_ = -1;
  }
}

}  // namespace nestling
