#include "nestling/network/synapse_store.hpp"

#include <algorithm>
#include <utility>

namespace nestling {
namespace {

auto kind_of(const Projection& projection) { return std::pair(projection.model, projection.receptor); }

}  // namespace

void RowIndex::add(Projection& projection) {
  if (projection.sources.empty()) return;
  if (rows_.size() <= projection.sources.back()) rows_.resize(projection.sources.back() + std::size_t{1});
  has_rows_.resize(rows_.size());
  for (std::size_t i = 0; i < projection.sources.size(); ++i) {
    const Row row = projection.row(i);
    if (row.size() == 0) continue;
    auto& rows = rows_[projection.sources[i]];
    auto place = rows.end();
    while (place != rows.begin() && kind_of(*(place - 1)->projection) > kind_of(projection)) --place;
    rows.insert(place, {&projection, row});
    has_rows_[projection.sources[i]] = true;
  }
}

void RowIndex::refresh(const Projection& projection) {
  for (const NodeId source : projection.sources) {
    for (RowRef& ref : rows_[source]) {
      if (ref.projection == &projection) ref.row = projection.row(ref.row.index);
    }
    std::erase_if(rows_[source], [](const RowRef& ref) { return ref.row.size() == 0; });
  }
}

RowIndex* SynapseStore::index_for(const Projection& projection) {
  if (projection.tally) return nullptr;
  return projection.pool == Projection::devices ? &onto_devices : &onto_neurons;
}

void SynapseStore::add(std::unique_ptr<Projection> projection) {
  projections.push_back(std::move(projection));
  if (RowIndex* index = index_for(*projections.back())) index->add(*projections.back());
}

void SynapseStore::remove(Projection& projection, std::size_t synapse) {
  projection.remove(synapse);
  if (with_gaps_.empty() || with_gaps_.back() != &projection) with_gaps_.push_back(&projection);
}

std::vector<Projection*> SynapseStore::compact() {
  std::sort(with_gaps_.begin(), with_gaps_.end());
  with_gaps_.erase(std::unique(with_gaps_.begin(), with_gaps_.end()), with_gaps_.end());
  for (Projection* projection : with_gaps_) {
    projection->compact();
    if (RowIndex* index = index_for(*projection)) index->refresh(*projection);
  }
  return std::exchange(with_gaps_, {});
}

}  // namespace nestling
