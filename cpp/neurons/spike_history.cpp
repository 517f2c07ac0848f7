#include "nestling/neurons/spike_history.hpp"

#include <algorithm>
#include <cmath>

namespace nestling {

void SpikeHistory::keep() {
  if (!is_kept()) spikes.push_back(origin);
}

void SpikeHistory::add(Step stamp, TimeGrid grid) {
  const PastSpike last = spikes.back();
  const double elapsed = spikes.size() > 1 ? grid.to_ms(stamp - last.stamp) : 0.0;
  spikes.push_back({stamp, last.trace * std::exp(-elapsed / tau_minus) + 1.0,
                    last.triplet_trace * std::exp(-elapsed / tau_minus_triplet) + 1.0});
}

void SpikeHistory::forget_before(Step stamp) {
  if (!is_kept()) return;
  const auto first = spikes.begin() + 1;
  const auto needed = std::partition_point(first, spikes.end(), [&](const PastSpike& s) { return s.stamp < stamp; });
  if (needed > first) spikes.erase(first, needed - 1);
}

}  // namespace nestling
