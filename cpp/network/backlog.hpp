#pragma once

#include <algorithm>
#include <vector>

#include "nestling/neurons/input_ring.hpp"

namespace nestling {

/// Synapses that have carried a spike, and share the step in which it arrives.
struct Stretch {
  const std::uint16_t* targets;
  const double* weights;  ///< One for each target, or one for all.
  std::uint16_t size;
  bool shares_weight;
  bool splits_by_sign;  ///< Negative weights go to the next channel.
  bool mixes_signs = false;
  std::uint32_t first_target;
  std::uint32_t channel;

  /// Becomes the `next_size` synapses that follow.
  void move_on(std::uint16_t next_size) {
    targets += size;
    if (!shares_weight) weights += size;
    size = next_size;
  }
};

/// Spikes on their way to one pool that are not yet in its sums. Adding them only when they arrive keeps the work on
/// one slot of the ring, which stays in the cache. Whoever else adds to a slot calls `make_way` first, so every sum
/// keeps its order and its bits. Nothing waits between runs.
class Backlog {
 public:
  /// Call before each run. Any slot may hold input then.
  void prepare(InputRing& ring, Step now);

  bool is_empty() const { return first_ > last_; }
  // Inlined, a stretch that has just been changed is stored from registers, and not read back from memory.
  [[gnu::always_inline]] void add(Step arrival, const Stretch& stretch) {
    if (waiting_.size() <= slot_mask_) waiting_.resize(slot_mask_ + 1);
    std::vector<Stretch>& stretches = waiting_for(arrival);
    stretches.emplace_back() = stretch;
    if (stretches.capacity() > stretches.size() + 4) __builtin_prefetch(&stretches.back() + 4, 1);
    first_ = std::min(first_, arrival);
    last_ = std::max(last_, arrival);
  }
  /// Adds what arrives in the steps `first` to `last` to the ring, and notes that those slots are in use.
  void make_way(Step first, Step last) {
    last_in_use_ = std::max(last_in_use_, last);
    if (first <= last_ && last >= first_) settle(first, last);
  }
  void settle_all() {
    if (!is_empty()) make_way(first_, last_);
  }

  /// Call just before the pool takes a step...
  void begin_step(Step step) { make_way(step, step); }
  /// ...and just after. The slot that it has emptied is still in the cache, so it is the next to be used.
  void end_step(Step step) {
    if (const auto ahead = static_cast<std::size_t>(last_in_use_ + 1 - step); ahead < ring_->slots()) {
      ring_->swap_slots(step, ahead);
    }
  }

 private:
  std::vector<Stretch>& waiting_for(Step step) { return waiting_[static_cast<std::size_t>(step) & slot_mask_]; }
  void settle(Step first, Step last);

  InputRing* ring_ = nullptr;
  std::vector<std::vector<Stretch>> waiting_;
  std::size_t slot_mask_ = 0;
  // Nothing waits outside these steps.
  Step first_ = never, last_ = -1;
  /// Later slots are all zero.
  Step last_in_use_ = 0;
};

}  // namespace nestling
