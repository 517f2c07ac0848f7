#include "nestling/neurons/input_ring.hpp"

#include "nestling/core/limits.hpp"

namespace nestling {

void InputRing::reshape(std::size_t slots, std::size_t channels, std::size_t stride, Step now) {
  slots = std::max(slots, slots_);
  channels = std::max(channels, channels_);
  stride = std::max(stride, stride_);
  if (slots == slots_ && channels == channels_ && stride == stride_) return;
  const std::size_t slot_size = channels * stride;
  limits::require_memory(static_cast<double>(slots) * static_cast<double>(slot_size + 2) * sizeof(double),
                         "the input buffers, which grow with the number of neurons and the longest delay");
  Buffer<double> sums(slots * slot_size, 0.0);
  std::vector<double*> starts(2 * slots);
  for (std::size_t slot = 0; slot < starts.size(); ++slot) starts[slot] = sums.data() + slot % slots * slot_size;
  for (std::size_t ahead = 0; ahead < slots_; ++ahead) {
    double* slot = starts[static_cast<std::size_t>(now) % slots + ahead];
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      std::copy_n(from(now)[ahead] + channel * stride_, stride_, slot + channel * stride);
    }
  }
  sums_ = std::move(sums);
  starts_ = std::move(starts);
  slots_ = slots;
  channels_ = channels;
  stride_ = stride;
}

}  // namespace nestling
