#pragma once

#include <vector>

#include "nestling/devices/device.hpp"
#include "nestling/neurons/pool.hpp"

namespace nestling {

struct Network;

/// Samples nodes for multimeters. Shards sample their own neurons; the kernel then hands the rows over in order.
class Probes {
 public:
  void rebuild(Network& network);
  /// Finds the samples that are due in the steps `from` to `to`, and makes room for them.
  void plan(Step from, Step to);
  /// Called by each shard after each step.
  void sample(std::size_t shard, Step step);
  /// Adds the multimeters that should be flushed to `full`.
  void hand_over(Network& network, std::vector<Device*>& full);

 private:
  /// Neurons of one pool. Their values lie together, so that threads seldom write to one cache line.
  struct Group {
    std::size_t shard;
    const Pool* pool;
    std::vector<std::uint32_t> neurons;
    std::vector<Recordable> recordables;
    std::size_t first_column;
  };
  struct Meter {
    Device* device;
    Texts names;
    std::vector<Group> groups;
    std::vector<const Device*> generators;  ///< Their columns come last.
    NodeIds senders;                        ///< Ascending.
    std::vector<std::uint32_t> columns;     ///< The column of each sender.
    std::vector<Step> due;
    std::vector<double> values;  ///< By step, name and column.
  };

  static Meter meter_for(Device& device, Network& network);
  static void sample_generators(const Meter& meter, Step step, double* values, Network& network);

  std::vector<Meter> meters_;
  std::vector<Meter*> busy_;
  std::vector<double> row_;
};

}  // namespace nestling
