#pragma once

#include <cstddef>
#include <functional>

namespace nestling {

/// Runs one task for each shard, on no more threads than there are cores. A shard's result never depends on the
/// thread that runs it, so the team is free to work alone where that is faster.
class Team {
 public:
  using Task = std::function<void(std::size_t shard)>;

  /// Waits for all, and then throws the error of the first shard that had one.
  static void run(std::size_t shards, bool in_parallel, const Task& task);

  /// For many short rounds of like work. Uses threads only while they are seen to pay: they do not for a tiny
  /// network, or when other processes hold the cores.
  void run_round(std::size_t shards, const Task& task);

 private:
  // In seconds.
  double last_work_ = 0;
  double saved_ = 0;
  double rest_ = 0;
};

}  // namespace nestling
