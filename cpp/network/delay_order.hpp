#pragma once

#include <functional>
#include <span>
#include <vector>

#include "nestling/network/synapse_store.hpp"

namespace nestling {

/// Sorts the static synapses of a source by delay, so that those of a spike that arrive together lie together.
///
/// All rows of the source onto one block of targets are sorted as one, in place: targets and weights move from row to
/// row, and `short_delays` holds where each came from. So they must be restored before anything else reads them.
class DelayOrder {
 public:
  /// The next `size` synapses of the source's row number `row`. A size of 0 stands for a whole row that is not sorted.
  struct Run {
    std::uint16_t row, delay, size;
    bool continues_group;  ///< It was sorted together with the run before.
    bool mixes_signs = false;
  };

  using IsPlain = std::function<bool(const Projection&)>;

  /// Whether sources with rows like these, which are not sorted, have enough synapses for each delay.
  static bool pays_for(std::span<const std::span<const RowRef>> sample, const IsPlain& is_plain);

  bool has_examined(NodeId source) const { return source < is_examined_.size() && is_examined_[source]; }
  /// Sorts what is worth it among the rows whose projection `is_plain`.
  void examine(NodeId source, std::span<const RowRef> rows, const IsPlain& is_plain);
  /// Empty if no row of the source is sorted.
  std::span<const Run> runs(NodeId source) const {
    return source < runs_.size() ? std::span<const Run>(runs_[source]) : std::span<const Run>();
  }
  void restore(NodeId source, std::span<const RowRef> rows);
  void restore_all(const RowIndex& index);

 private:
  /// Adds the runs of these rows to `planned_`, unless they cannot be sorted or would not gain from it.
  bool plan(std::span<const std::uint16_t> group, std::span<const RowRef> rows);
  void sort(std::span<Run> group, std::span<const RowRef> rows);
  void unsort(std::span<const Run> group, std::span<const RowRef> rows);
  void copy_back(std::span<const Run> group, std::span<const RowRef> rows) const;

  std::vector<bool> is_examined_;
  std::vector<std::vector<Run>> runs_;

  // Scratch space. It never shrinks, so that moving synapses cannot fail half way.
  std::vector<Run> planned_;
  std::vector<std::uint32_t> by_delay_;
  Buffer<std::uint16_t> targets_, delays_;
  Buffer<double> weights_;
};

}  // namespace nestling
