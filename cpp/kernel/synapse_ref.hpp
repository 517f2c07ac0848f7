#pragma once

#include "nestling/kernel/state.hpp"

namespace nestling {

/// Where a connection is stored now.
struct SynapseRef {
  /// Throws InexistentConnection if it was removed, or never was.
  SynapseRef(const Network& network, const ConnectionId& id)
      : shard(shard_of(network, id)), projection(*shard.synapses.projections[id.projection]) {
    const auto found_row = projection.row_of(id.source);
    const auto found = projection.find(id.serial);
    if (!found_row || !found || *found < found_row->begin || *found >= found_row->end) throw_missing(id);
    shard.delivery.restore_rows(id.source);
    row = found_row->index;
    index = *found;
  }
  NodeId target() const { return shard.target_of(projection, index); }
  double value(std::size_t column) const { return projection.columns[column].at(row, index); }

  Shard& shard;
  Projection& projection;
  std::uint32_t row;
  std::uint32_t index;

 private:
  [[noreturn]] static void throw_missing(const ConnectionId& id) {
    throw InexistentConnection("a connection from node ", id.source, " no longer exists");
  }
  static Shard& shard_of(const Network& network, const ConnectionId& id) {
    if (id.shard >= network.shards.size() || id.projection >= network.shards[id.shard]->synapses.projections.size())
      throw_missing(id);
    return *network.shards[id.shard];
  }
};

/// A delay as NEST reports it, which can differ from `TimeGrid::to_ms` in the last bit.
inline double delay_in_ms(TimeGrid grid, Step steps) {
  return static_cast<double>(steps) * (static_cast<double>(grid.tics_per_step) / grid.tics_per_ms);
}

}  // namespace nestling
