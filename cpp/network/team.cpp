#include "nestling/network/team.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <exception>
#include <numeric>
#include <vector>

namespace nestling {
namespace {

int cores() {
  static const int count = [] {
    // A forked child has none of its parent's threads, and would wait for them for ever.
    pthread_atfork([] { omp_pause_resource_all(omp_pause_hard); }, nullptr, nullptr);
    return omp_get_num_procs();
  }();
  return count;
}

}  // namespace

void Team::run(std::size_t shards, bool in_parallel, const Task& task) {
  if (!in_parallel || shards == 1 || cores() == 1) {
    for (std::size_t shard = 0; shard < shards; ++shard) task(shard);
    return;
  }
  std::exception_ptr error;
  std::size_t failed = shards;
#pragma omp parallel for schedule(static, 1) num_threads(std::min(static_cast <int>(shards), cores()))
  for (std::size_t shard = 0; shard < shards; ++shard) {
    try {
      task(shard);
    } catch (...) {
#pragma omp critical(nestling_team_error)
      if (shard < failed) {
        failed = shard;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

void Team::run_round(std::size_t shards, const Task& task) {
  if (shards == 1) return task(0);
  constexpr double worth_sharing = 3e-5;
  constexpr double most_saved = 0.05;
  constexpr double tolerated_loss = 1e-3;
  constexpr double rest_per_loss = 10;
  const double start = omp_get_wtime();
  if (last_work_ < worth_sharing || rest_ > 0) {
    run(shards, false, task);
    const double work = omp_get_wtime() - start;
    rest_ -= work;
    // It rises slowly, so that one stray slow round does not wake the threads.
    last_work_ = std::min(work, last_work_ + worth_sharing / 4);
    return;
  }
  std::vector<double> work(shards);
  run(shards, true, [&](std::size_t shard) {
    const double begun = omp_get_wtime();
    task(shard);
    work[shard] = omp_get_wtime() - begun;
  });
  last_work_ = std::accumulate(work.begin(), work.end(), 0.0);
  saved_ = std::min(most_saved, saved_ + last_work_ - (omp_get_wtime() - start));
  if (saved_ < -tolerated_loss) {
    rest_ = std::min(-saved_ * rest_per_loss, 2 * most_saved);
    saved_ = 0;
  }
}

}  // namespace nestling
