#include "nestling/network/synapse_list.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "nestling/network/network.hpp"

namespace nestling {
namespace {

using Entries = std::vector<std::uint32_t>;

bool same_bits(double a, double b) { return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b); }

/// Stable, so that the synapses of a pair stay in order of creation.
void sort_by_source(Entries& entries, const NodeIds& sources) {
  const auto by_source = [&](std::uint32_t a, std::uint32_t b) { return sources[a] < sources[b]; };
  if (std::is_sorted(entries.begin(), entries.end(), by_source)) return;
  const NodeId last = sources[*std::max_element(entries.begin(), entries.end(), by_source)];
  if (last / 16 > entries.size()) return std::stable_sort(entries.begin(), entries.end(), by_source);
  Entries starts(last + std::size_t{2});
  for (const std::uint32_t entry : entries) ++starts[sources[entry] + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Entries sorted(entries.size());
  for (const std::uint32_t entry : entries) sorted[starts[sources[entry]]++] = entry;
  entries = std::move(sorted);
}

Column gather(const Series& series, const Entries& entries) {
  Column column(series[entries.front()]);
  const auto is_shared = [&](std::uint32_t entry) { return same_bits(series[entry], column.shared); };
  if (series.varies() && !std::all_of(entries.begin(), entries.end(), is_shared)) {
    column.spread = Column::Spread::per_synapse;
    column.values.resize(entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i) column.values[i] = series[entries[i]];
  }
  return column;
}

void fill(Projection& projection, const SynapseList& list, const Entries& entries, const Network& network) {
  projection.targets.resize(entries.size());
  projection.delay = static_cast<std::uint32_t>(list.delays[entries.front()]);
  for (std::uint32_t synapse = 0; synapse < entries.size(); ++synapse) {
    const std::uint32_t entry = entries[synapse];
    if (projection.sources.empty() || projection.sources.back() != list.sources[entry]) {
      projection.sources.push_back(list.sources[entry]);
      projection.offsets.push_back(synapse);
    }
    projection.targets[synapse] =
        static_cast<std::uint16_t>(network.node(list.targets[entry]).index - projection.first_target);
    if (list.delays.varies()) projection.set_delay(synapse, static_cast<std::uint32_t>(list.delays[entry]));
  }
  projection.offsets.push_back(static_cast<std::uint32_t>(entries.size()));
  for (const Series& series : list.columns) projection.columns.push_back(gather(series, entries));
  projection.order = gather(list.orders, entries);
}

}  // namespace

void Series::push(double value, std::size_t size) {
  if (size == 0) first_ = value;
  if (values_.empty()) {
    if (same_bits(value, first_)) return;
    values_.assign(size, first_);
  }
  values_.push_back(value);
}

void SynapseList::push(NodeId source, NodeId target, std::uint32_t delay, std::uint32_t receptor, double order,
                       std::span<const double> values) {
  columns.resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) columns[i].push(values[i], size());
  delays.push(delay, size());
  receptors.push(receptor, size());
  orders.push(order, size());
  targets.push_back(target);
  sources.push_back(source);
}

void SynapseList::truncate(std::size_t size) {
  sources.resize(size);
  targets.resize(size);
  for (Series* series : {&delays, &receptors, &orders}) series->truncate(size);
  for (Series& series : columns) series.truncate(size);
}

std::vector<std::unique_ptr<Projection>> SynapseList::projections_for(const Shard& shard, std::uint32_t model,
                                                                      std::uint32_t block) const {
  const Network& network = shard.network();
  using Key = std::array<std::uint32_t, 3>;
  std::map<Key, Entries> parts;
  auto part = parts.end();
  for (std::uint32_t entry = 0; entry < size(); ++entry) {
    if (network.shard_holding(sources[entry], targets[entry]) != &shard) continue;
    const NodeEntry& target = network.node(targets[entry]);
    const Key key{static_cast<std::uint32_t>(receptors[entry]), target.is_device ? Projection::devices : target.model,
                  target.index & ~(block - 1)};
    if (part == parts.end() || part->first != key) part = parts.try_emplace(key).first;
    part->second.push_back(entry);
  }
  std::vector<std::unique_ptr<Projection>> projections;
  for (auto& [key, entries] : parts) {
    Projection& projection = *projections.emplace_back(std::make_unique<Projection>());
    projection.model = model;
    projection.receptor = key[0];
    projection.pool = key[1];
    projection.first_target = key[2];
    sort_by_source(entries, sources);
    fill(projection, *this, entries, network);
  }
  return projections;
}

}  // namespace nestling
