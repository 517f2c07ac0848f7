#pragma once

#include "nestling/network/synapse_plan.hpp"

namespace nestling {

/// Builds one shard's projections for a large `connect` call, in place and with nothing staged: it draws the pairs
/// once to count them, and again to fill the rows. Sources must ascend, and targets must be neurons.
class BulkBuilder {
 public:
  BulkBuilder(const Shard& shard, const Rule& rule, const SynapsePlan& plan, double order, bool is_tallied);

  /// Does a short stretch of the work, so that the caller can be interrupted. Returns whether any is left.
  bool work();
  const DelayRange& delays() const { return values_.delays; }
  std::vector<std::unique_ptr<Projection>> take_projections();

 private:
  /// Where a target lies.
  struct Place {
    static constexpr std::uint32_t elsewhere = ~0U;
    std::uint32_t part;
    std::uint16_t offset;
  };
  struct Part {
    std::unique_ptr<Projection> projection;
    /// For each source: first how many synapses it has, then where the next goes.
    std::vector<std::uint32_t> cursors;
    std::uint64_t size = 0;
  };

  void count(std::size_t unit);
  void allocate(Part& part) const;
  void fill(std::size_t unit);
  void store_values(Projection& projection, std::size_t first, std::size_t end);

  const Rule& rule_;
  const SynapsePlan& plan_;
  NodeSpan sources_;
  UnitValues values_;
  std::vector<Place> places_;
  std::vector<Part> parts_;
  bool is_counted_ = false;
  std::size_t next_unit_ = 0;
  std::vector<std::uint32_t> partners_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace nestling
