#pragma once

#include <map>
#include <vector>

#include "nestling/core/dictionary.hpp"
#include "nestling/core/types.hpp"

namespace nestling {

/// Spikes sent at time `stamp`. They arrive at `stamp + delay`. Both count steps.
struct SpikeEvent {
  Step stamp = 0;
  Step delay = 1;
  double weight = 1.0;
  std::int64_t multiplicity = 1;
  std::int64_t receptor = 0;
  NodeId sender = 0;

  /// The step at whose end the spikes arrive.
  Step step() const { return stamp + delay - 1; }
};

/// A current of `weight * current` pA that flows for one step, from time `stamp + delay`. Both count steps.
struct CurrentEvent {
  Step stamp = 0;
  Step delay = 1;
  double weight = 1.0;
  double current = 0.0;
  std::int64_t receptor = 0;
  NodeId sender = 0;

  /// The step during which the current flows.
  Step step() const { return stamp + delay; }
};

/// Asks for samples at the times `offset + n * interval`, in ms. Equal requests stand for the same multimeter.
struct DataLoggingRequest {
  Texts record_from;
  double interval = 1.0;
  double offset = 0.0;
  NodeId sender = 0;

  friend bool operator==(const DataLoggingRequest&, const DataLoggingRequest&) = default;
};

struct DataLoggingReply {
  Reals times;                ///< ms
  std::vector<Reals> values;  ///< A column for each name in `record_from`.
};

/// Sums the input of a node for steps to come, however far ahead they are.
class InputBuffer {
 public:
  void add(Step step, double amount) { sums_[step] += amount; }
  /// The sum for `step`. It is forgotten, and so are earlier ones.
  double take(Step step);
  bool empty() const { return sums_.empty(); }

 private:
  std::map<Step, double> sums_;
};

}  // namespace nestling
