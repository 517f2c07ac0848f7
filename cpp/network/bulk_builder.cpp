#include "nestling/network/bulk_builder.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "nestling/network/scatter.hpp"

namespace nestling {

BulkBuilder::BulkBuilder(const Shard& shard, const Rule& rule, const SynapsePlan& plan, double order, bool is_tallied)
    : rule_(rule),
      plan_(plan),
      sources_(rule.units_are_sources ? rule.units : rule.others),
      values_(plan, rule, shard.network()) {
  const Network& network = shard.network();
  const std::uint32_t block = is_tallied ? Tally::block : Projection::block;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> part_of;
  for (const NodeId id : rule.units_are_sources ? rule.others : rule.units) {
    if (!shard.owns(id)) {
      places_.push_back({Place::elsewhere, 0});
      continue;
    }
    const NodeEntry& target = network.node(id);
    const std::uint32_t first_target = target.index & ~(block - 1);
    const auto [entry, is_new] = part_of.try_emplace({target.model, first_target}, parts_.size());
    places_.push_back({entry->second, static_cast<std::uint16_t>(target.index - first_target)});
    if (!is_new) continue;
    parts_.push_back({std::make_unique<Projection>(), std::vector<std::uint32_t>(sources_.size())});
    Projection& projection = *parts_.back().projection;
    projection.model = plan.model_index;
    projection.receptor = static_cast<std::uint32_t>(values_.at(plan.receptor(), 0));
    projection.pool = target.model;
    projection.first_target = first_target;
    projection.order = Column(order);
    if (!values_.is_varied(plan.delay())) projection.delay = static_cast<std::uint32_t>(values_.at(plan.delay(), 0));
    for (std::size_t field = 0; field < plan.fields(); ++field)
      projection.columns.emplace_back(plan.sources[field].constant);
    if (is_tallied) projection.tally = {projection.weights().shared, projection.delay};
  }
}

bool BulkBuilder::work() {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::milliseconds(50);
  while (!parts_.empty()) {
    if (next_unit_ == rule_.units.size()) {
      if (is_counted_) break;
      for (Part& part : parts_) allocate(part);
      is_counted_ = true;
      next_unit_ = 0;
    }
    const std::size_t unit = next_unit_++;
    if (!rule_.units_are_sources && places_[unit].part == Place::elsewhere) continue;
    rule_.draw(unit, partners_);
    is_counted_ ? fill(unit) : count(unit);
    if (Clock::now() > deadline) return true;
  }
  return false;
}

void BulkBuilder::count(std::size_t unit) {
  if (rule_.units_are_sources) {
    for (const std::uint32_t target : partners_) {
      if (places_[target].part == Place::elsewhere) continue;
      Part& part = parts_[places_[target].part];
      ++part.cursors[unit];
      ++part.size;
    }
  } else {
    Part& part = parts_[places_[unit].part];
    scatter(
        0, partners_.size(),
        [cursors = part.cursors.data(), sources = partners_.data()](std::size_t nth) { return cursors + sources[nth]; },
        [](std::uint32_t* count, std::size_t) { ++*count; });
    part.size += partners_.size();
  }
}

void BulkBuilder::allocate(Part& part) const {
  if (part.size > static_cast<std::uint64_t>(limits::synapses_per_projection)) {
    throw KernelException("one call may give a block of targets ", limits::synapses_per_projection, " synapses, not ",
                          part.size);
  }
  Projection& projection = *part.projection;
  // Keeping a few empty rows lets a source find its row without a search.
  const auto empty_rows = static_cast<std::size_t>(std::count(part.cursors.begin(), part.cursors.end(), 0));
  const bool keeps_empty_rows = empty_rows < sources_.size() / 2;
  std::uint32_t begin = 0;
  for (std::size_t source = 0; source < sources_.size(); ++source) {
    if (part.cursors[source] > 0 || keeps_empty_rows) {
      projection.sources.push_back(sources_[source]);
      projection.offsets.push_back(begin);
    }
    begin += std::exchange(part.cursors[source], begin);
  }
  projection.offsets.push_back(begin);
  projection.targets.resize(part.size);
  if (values_.is_varied(plan_.delay())) projection.short_delays.resize(part.size);
  for (std::size_t field = 0; field < plan_.fields(); ++field) {
    if (!values_.is_varied(field)) continue;
    projection.columns[field].spread = Column::Spread::per_synapse;
    projection.columns[field].values.resize(part.size);
  }
}

void BulkBuilder::fill(std::size_t unit) {
  values_.draw(unit, partners_);
  positions_.resize(partners_.size());
  if (!rule_.units_are_sources) {
    const Place place = places_[unit];
    Part& part = parts_[place.part];
    std::uint32_t* cursors = part.cursors.data();
    std::uint16_t* targets = part.projection->targets.data();
    const std::uint32_t* sources = partners_.data();
    std::uint32_t* positions = positions_.data();
    scatter(
        0, partners_.size(), [=](std::size_t nth) { return cursors + sources[nth]; },
        [=](std::uint32_t* cursor, std::size_t nth) { positions[nth] = (*cursor)++; });
    scatter_far(
        0, partners_.size(), [=](std::size_t nth) { return targets + positions[nth]; },
        [=](std::uint16_t* target, std::size_t) { *target = place.offset; });
    return store_values(*part.projection, 0, partners_.size());
  }
  for (std::size_t nth = 0; nth < partners_.size(); ++nth) {
    const Place place = places_[partners_[nth]];
    if (place.part == Place::elsewhere) continue;
    Part& part = parts_[place.part];
    part.projection->targets[positions_[nth] = part.cursors[unit]++] = place.offset;
    store_values(*part.projection, nth, nth + 1);
  }
}

void BulkBuilder::store_values(Projection& projection, std::size_t first, std::size_t end) {
  const auto store = [&]<class T>(std::size_t source, Buffer<T>& stored) {
    const double* values = values_.varied(source);
    scatter_far(
        first, end,
        [all = stored.data(), positions = positions_.data()](std::size_t nth) { return all + positions[nth]; },
        [=](T* value, std::size_t nth) { *value = static_cast<T>(values[nth]); });
  };
  for (std::size_t field = 0; field < plan_.fields(); ++field) {
    if (values_.is_varied(field)) store(field, projection.columns[field].values);
  }
  if (!values_.is_varied(plan_.delay())) return;
  const double* delays = values_.varied(plan_.delay());
  if (values_.delays.longest > UINT16_MAX && first < end) {
    projection.refine_delays(static_cast<std::uint32_t>(*std::max_element(delays + first, delays + end)));
  }
  if (projection.long_delays.empty()) {
    store(plan_.delay(), projection.short_delays);
  } else {
    store(plan_.delay(), projection.long_delays);
  }
}

std::vector<std::unique_ptr<Projection>> BulkBuilder::take_projections() {
  std::vector<std::unique_ptr<Projection>> projections;
  for (Part& part : parts_) {
    if (part.size > 0) projections.push_back(std::move(part.projection));
  }
  return projections;
}

}  // namespace nestling
