#pragma once

#include <memory>
#include <vector>

#include "nestling/synapses/projection.hpp"

namespace nestling {

class Shard;

/// A growing list of numbers that takes no room while they are all the same.
class Series {
 public:
  /// `size` is the length so far.
  void push(double value, std::size_t size);
  void truncate(std::size_t size) { values_.resize(std::min(size, values_.size())); }
  double operator[](std::size_t index) const { return values_.empty() ? first_ : values_[index]; }
  bool varies() const { return !values_.empty(); }

 private:
  double first_ = 0;
  std::vector<double> values_;
};

/// Synapses of one model that belong to this rank, in order of creation, waiting to be sorted into projections.
/// Adding one takes constant time.
struct SynapseList {
  NodeIds sources;
  NodeIds targets;
  Series delays;  ///< In steps.
  Series receptors;
  Series orders;
  std::vector<Series> columns;

  std::size_t size() const { return sources.size(); }
  /// `values` has one for each field of the model.
  void push(NodeId source, NodeId target, std::uint32_t delay, std::uint32_t receptor, double order,
            std::span<const double> values);
  void truncate(std::size_t size);

  /// The projections that hold a shard's share, cut into blocks of `block` targets.
  std::vector<std::unique_ptr<Projection>> projections_for(const Shard& shard, std::uint32_t model,
                                                           std::uint32_t block = Projection::block) const;
};

}  // namespace nestling
