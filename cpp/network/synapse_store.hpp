#pragma once

#include <memory>
#include <span>
#include <vector>

#include "nestling/synapses/projection.hpp"

namespace nestling {

struct RowRef {
  Projection* projection;
  Row row;
};

/// The rows of each source, in order of synapse model, receptor and creation. That order does not depend on how
/// small `connect` calls were merged, so neither does the order in which a target sums its input.
class RowIndex {
 public:
  void add(Projection& projection);
  /// Rereads the rows of a projection that was compacted.
  void refresh(const Projection& projection);
  std::span<const RowRef> of(NodeId source) const {
    return source < has_rows_.size() && has_rows_[source] ? std::span<const RowRef>(rows_[source])
                                                          : std::span<const RowRef>();
  }

 private:
  std::vector<std::vector<RowRef>> rows_;
  std::vector<bool> has_rows_;  // Small enough to stay in the cache.
};

/// The synapses of one shard.
struct SynapseStore {
  /// In order of creation. None is ever dropped, so an index names the same one for good.
  std::vector<std::unique_ptr<Projection>> projections;
  /// Synapses onto neurons, except tallied ones.
  RowIndex onto_neurons;
  RowIndex onto_devices;

  void add(std::unique_ptr<Projection> projection);
  void remove(Projection& projection, std::size_t synapse);
  /// Closes the gaps that `remove` left, and returns the projections that had some.
  std::vector<Projection*> compact();

 private:
  RowIndex* index_for(const Projection& projection);
  std::vector<Projection*> with_gaps_;
};

}  // namespace nestling
