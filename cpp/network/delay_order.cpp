#include "nestling/network/delay_order.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <utility>

#include "nestling/network/scatter.hpp"

namespace nestling {
namespace {

using Runs = std::span<const DelayOrder::Run>;

// Synapses for each delay: what a shard needs on average to gain from sorting, and what one source needs then.
constexpr std::size_t shortest_gainful_run = 8;
constexpr std::size_t shortest_mean_run = 2;
constexpr std::size_t fewest_synapses = 16;

auto block_of(const RowRef& ref) { return std::pair(ref.projection->pool, ref.projection->first_target); }

/// Whether a synapse can move from one projection to the other and still do the same.
bool are_alike(const Projection& a, const Projection& b) {
  return a.model == b.model && a.receptor == b.receptor && a.weights().spread == b.weights().spread &&
         (!a.weights().is_shared() || a.weights().shared == b.weights().shared);
}

struct Columns {
  explicit Columns(const RowRef& ref)
      : targets(ref.projection->targets.data() + ref.row.begin),
        delays(ref.projection->short_delays.data() + ref.row.begin),
        weights(ref.projection->weights().is_shared() ? nullptr
                                                      : ref.projection->columns.front().values.data() + ref.row.begin),
        size(ref.row.size()) {}
  std::uint16_t *targets, *delays;
  double* weights;
  std::size_t size;
};

/// How many delays some rows may have.
struct DelaySpread {
  std::size_t synapses = 0;
  std::uint16_t shortest = UINT16_MAX, longest = 0;

  void include(const Columns& row) {
    std::uint16_t low = shortest, high = longest;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (std::size_t i = 0; i < row.size; ++i) {
      low = std::min(low, row.delays[i]);
      high = std::max(high, row.delays[i]);
    }
    *this = {synapses + row.size, low, high};
  }
  std::size_t most_runs() const { return std::min(synapses, longest + std::size_t{1} - shortest); }
};

bool may_sort(const RowRef& ref, const DelayOrder::IsPlain& is_plain) {
  return !ref.projection->short_delays.empty() && is_plain(*ref.projection);
}

bool mixes_signs(std::span<const double> weights) {
  const auto first = std::bit_cast<std::uint64_t>(weights.front());
  std::uint64_t differences = 0;
#pragma omp simd reduction(| : differences)
  for (std::size_t i = 0; i < weights.size(); ++i) differences |= std::bit_cast<std::uint64_t>(weights[i]) ^ first;
  return differences >> 63 != 0;
}

template <class Visit>
void for_each_sorted_group(std::span<DelayOrder::Run> runs, const Visit& visit) {
  for (auto first = runs.begin(); first != runs.end();) {
    const auto last = std::find_if(first + 1, runs.end(), [](const auto& run) { return !run.continues_group; });
    if (first->size > 0) visit(std::span(first, last));
    first = last;
  }
}

/// Calls `visit(columns, first)` for each row of a group, with its place in the group.
template <class Visit>
void for_each_row(Runs group, std::span<const RowRef> rows, const Visit& visit) {
  std::size_t first = 0;
  for (std::size_t i = 0; i < group.size(); first += group[i++].size) {
    if (i == 0 || group[i].row != group[i - 1].row) visit(Columns(rows[group[i].row]), first);
  }
}

}  // namespace

bool DelayOrder::pays_for(std::span<const std::span<const RowRef>> sample, const IsPlain& is_plain) {
  std::size_t synapses = 0, runs = 0;
  for (const auto rows : sample) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, DelaySpread> by_block;
    for (const RowRef& ref : rows) {
      if (may_sort(ref, is_plain)) by_block[block_of(ref)].include(Columns(ref));
    }
    for (const auto& [block, spread] : by_block) {
      synapses += spread.synapses;
      runs += spread.most_runs();
    }
  }
  return synapses > shortest_gainful_run * runs;
}

void DelayOrder::examine(NodeId source, std::span<const RowRef> rows, const IsPlain& is_plain) {
  if (is_examined_.size() <= source) is_examined_.resize(source + std::size_t{1});
  is_examined_[source] = true;
  std::size_t candidates = 0;
  for (const RowRef& ref : rows) candidates += may_sort(ref, is_plain) ? ref.row.size() : 0;
  if (candidates < fewest_synapses || rows.size() > UINT16_MAX) return;

  // Rows onto different blocks add to different sums, so only the order within a block matters.
  std::vector<std::uint16_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint16_t row) { return std::pair(block_of(rows[row]), row); });
  planned_.clear();
  bool sorts_any = false;
  for (auto first = order.begin(); first != order.end();) {
    const RowRef& leader = rows[*first];
    const auto joins = [&](std::uint16_t row) {
      return may_sort(rows[row], is_plain) && block_of(rows[row]) == block_of(leader) &&
             are_alike(*rows[row].projection, *leader.projection);
    };
    const auto last = may_sort(leader, is_plain) ? std::find_if_not(first, order.end(), joins) : first + 1;
    const bool is_sorted = may_sort(leader, is_plain) && plan({first, last}, rows);
    for (; !is_sorted && first != last; ++first) planned_.push_back({*first, 0, 0, false});
    sorts_any |= is_sorted;
    first = last;
  }
  if (!sorts_any) return;
  if (runs_.size() <= source) runs_.resize(source + std::size_t{1});
  runs_[source] = planned_;
  for_each_sorted_group(runs_[source], [&](std::span<Run> group) { sort(group, rows); });
}

bool DelayOrder::plan(std::span<const std::uint16_t> group, std::span<const RowRef> rows) {
  DelaySpread spread;
  for (const std::uint16_t row : group) {
    const Columns columns(rows[row]);
    if (columns.weights) prefetch(columns.weights, columns.size);
    prefetch(columns.targets, columns.size);
    spread.include(columns);
  }
  const auto [size, shortest, longest] = spread;
  if (size < fewest_synapses || size > UINT16_MAX || size < shortest_mean_run * spread.most_runs()) return false;
  if (by_delay_.size() <= longest) by_delay_.resize(longest + std::size_t{1});
  if (targets_.size() < size) {
    weights_.resize(size);
    delays_.resize(size);
    targets_.resize(size);
  }
  std::fill(by_delay_.begin() + shortest, by_delay_.begin() + longest + 1, 0);
  for (const std::uint16_t row : group) {
    const Columns columns(rows[row]);
    scatter(
        0, columns.size, [=, counts = by_delay_.data()](std::size_t i) { return counts + columns.delays[i]; },
        [](std::uint32_t* count, std::size_t) { ++*count; });
  }
  const std::size_t first_run = planned_.size();
  std::uint16_t delay = shortest;
  for (const std::uint16_t row : group) {
    for (auto room = static_cast<std::uint32_t>(rows[row].row.size()); room > 0;) {
      while (by_delay_[delay] == 0) ++delay;
      const std::uint32_t taken = std::min(room, by_delay_[delay]);
      planned_.push_back({row, delay, static_cast<std::uint16_t>(taken), planned_.size() > first_run});
      by_delay_[delay] -= taken;
      room -= taken;
    }
  }
  return true;
}

// A counting sort, and so a stable one.
void DelayOrder::sort(std::span<Run> group, std::span<const RowRef> rows) {
  std::uint32_t start = 0;
  for (std::size_t i = 0; i < group.size(); start += group[i++].size) {
    if (i == 0 || group[i].delay != group[i - 1].delay) by_delay_[group[i].delay] = start;
  }
  for_each_row(group, rows, [this](Columns from, std::size_t first) {
    scatter(
        0, from.size, [=, next = by_delay_.data()](std::size_t i) { return next + from.delays[i]; },
        [=, targets = targets_.data(), origins = delays_.data(), weights = weights_.data()](std::uint32_t* next,
                                                                                            std::size_t i) {
          const std::uint32_t place = (*next)++;
          targets[place] = from.targets[i];
          origins[place] = static_cast<std::uint16_t>(first + i);
          if (from.weights) weights[place] = from.weights[i];
        });
  });
  copy_back(group, rows);
  if (rows[group.front().row].projection->weights().is_shared() || !mixes_signs({weights_.data(), start})) return;
  for (Run& run : group) run.mixes_signs = true;
}

void DelayOrder::unsort(Runs group, std::span<const RowRef> rows) {
  for (std::size_t i = 0, begin = 0; i < group.size(); begin += group[i++].size) {
    if (i > 0 && group[i].row != group[i - 1].row) begin = 0;
    const RowRef& ref = rows[group[i].row];
    const Columns from(ref);
    for (std::size_t synapse = begin; synapse < begin + group[i].size; ++synapse) {
      const std::uint16_t origin = from.delays[synapse];
      targets_[origin] = from.targets[synapse];
      delays_[origin] = group[i].delay;
      // A weight that was shared may have been spread over some of the projections since.
      weights_[origin] = from.weights ? from.weights[synapse] : ref.projection->weights().shared;
    }
  }
  copy_back(group, rows);
}

void DelayOrder::copy_back(Runs group, std::span<const RowRef> rows) const {
  for_each_row(group, rows, [this](Columns to, std::size_t first) {
    std::copy_n(targets_.data() + first, to.size, to.targets);
    std::copy_n(delays_.data() + first, to.size, to.delays);
    if (to.weights) std::copy_n(weights_.data() + first, to.size, to.weights);
  });
}

void DelayOrder::restore(NodeId source, std::span<const RowRef> rows) {
  if (!has_examined(source)) return;
  is_examined_[source] = false;
  if (runs(source).empty()) return;
  for_each_sorted_group(runs_[source], [&](Runs group) { unsort(group, rows); });
  runs_[source].clear();
}

void DelayOrder::restore_all(const RowIndex& index) {
  for (NodeId source = 0; source < is_examined_.size(); ++source) restore(source, index.of(source));
  is_examined_.clear();
}

}  // namespace nestling
