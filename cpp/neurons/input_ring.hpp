#pragma once

#include <algorithm>
#include <vector>

#include "nestling/core/buffer.hpp"
#include "nestling/core/types.hpp"

namespace nestling {

/// Input on its way to a population: a slot for each coming step, holding a row of sums for each channel.
class InputRing {
 public:
  InputRing() = default;
  InputRing(const InputRing&) = delete;
  InputRing& operator=(const InputRing&) = delete;

  /// Grows to the given shape, keeping what is due from `now` on.
  void reshape(std::size_t slots, std::size_t channels, std::size_t stride, Step now);
  void clear() { std::fill(sums_.begin(), sums_.end(), 0.0); }

  bool empty() const { return slots_ == 0; }
  std::size_t slots() const { return slots_; }
  std::size_t channels() const { return channels_; }
  /// Doubles from one channel to the next.
  std::size_t stride() const { return stride_; }
  /// `from(step)[d]` is the slot that is read in `step + d`, for `d` up to `slots()`.
  double* const* from(Step step) const { return starts_.data() + static_cast<std::size_t>(step) % slots_; }
  /// Exchanges the memory of two slots, which must both be zero.
  void swap_slots(Step step, std::size_t ahead) {
    const std::size_t a = static_cast<std::size_t>(step) % slots_, b = (a + ahead) % slots_;
    std::swap(starts_[a], starts_[b]);
    std::swap(starts_[a + slots_], starts_[b + slots_]);
  }

 private:
  Buffer<double> sums_;
  std::vector<double*> starts_;  // Twice round, so that a delay needs no modulo.
  std::size_t slots_ = 0;
  std::size_t channels_ = 0;
  std::size_t stride_ = 0;
};

}  // namespace nestling
