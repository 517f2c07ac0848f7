#include "nestling/synapses/projection.hpp"

#include <algorithm>
#include <numeric>

#include "nestling/core/limits.hpp"

namespace nestling {

Row Projection::row_holding(std::size_t synapse) const {
  return row(static_cast<std::size_t>(std::upper_bound(offsets.begin(), offsets.end(), synapse) - offsets.begin()) - 1);
}

std::optional<Row> Projection::row_of(NodeId source) const {
  if (sources.empty() || source < sources.front() || source > sources.back()) return std::nullopt;
  if (sources.back() - sources.front() == sources.size() - 1) return row(source - sources.front());
  const auto place = std::lower_bound(sources.begin(), sources.end(), source);
  if (*place != source) return std::nullopt;
  return row(static_cast<std::size_t>(place - sources.begin()));
}

void Projection::refine(Column& column, Column::Spread spread) const {
  if (column.spread >= spread) return;
  const std::size_t count = spread == Column::Spread::per_row ? sources.size() : size();
  limits::require_memory(static_cast<double>(count) * sizeof(double), "a value for each synapse");
  Buffer<double> values(count, column.shared);
  if (column.spread == Column::Spread::per_row) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      std::fill(values.begin() + offsets[i], values.begin() + offsets[i + 1], column.values[i]);
    }
  }
  column.values = std::move(values);
  column.spread = spread;
}

void Projection::refine_delays(std::uint32_t longest) {
  if (!long_delays.empty()) return;
  if (std::max(longest, delay) <= UINT16_MAX) {
    short_delays.resize(size(), static_cast<std::uint16_t>(delay));
  } else if (short_delays.empty()) {
    long_delays.assign(size(), delay);
  } else {
    long_delays.assign(short_delays.begin(), short_delays.end());
    short_delays = Buffer<std::uint16_t>();
  }
}

void Projection::set_delay(std::size_t synapse, std::uint32_t steps) {
  if (steps == delay_of(synapse)) return;
  refine_delays(steps);
  if (long_delays.empty()) {
    short_delays[synapse] = static_cast<std::uint16_t>(steps);
  } else {
    long_delays[synapse] = steps;
  }
}

std::optional<std::uint32_t> Projection::find(std::uint32_t serial) const {
  std::size_t synapse = serial;
  if (!serials_.empty()) {
    synapse = static_cast<std::size_t>(std::lower_bound(serials_.begin(), serials_.end(), serial) - serials_.begin());
  }
  if (synapse >= size() || serial_of(synapse) != serial || is_removed(synapse)) return std::nullopt;
  return static_cast<std::uint32_t>(synapse);
}

void Projection::remove(std::size_t synapse) {
  removed_.resize(size());
  removed_[synapse] = true;
}

void Projection::compact() {
  if (removed_.empty()) return;
  if (serials_.empty()) {
    serials_.resize(size());
    std::iota(serials_.begin(), serials_.end(), 0);
  }
  std::uint32_t kept = 0;
  for (std::size_t i = 0, synapse = 0; i < offsets.size(); ++i) {
    for (; synapse < offsets[i]; ++synapse) kept += removed_[synapse] ? 0 : 1;
    offsets[i] = kept;
  }
  const auto squeeze = [&](auto& values) {
    std::size_t next = 0;
    for (std::size_t synapse = 0; synapse < values.size(); ++synapse) {
      if (!removed_[synapse]) values[next++] = values[synapse];
    }
    values.resize(next);
  };
  squeeze(targets);
  squeeze(short_delays);
  squeeze(long_delays);
  squeeze(serials_);
  for (auto* list : {&columns, &first_columns}) {
    for (Column& column : *list) {
      if (column.spread == Column::Spread::per_synapse) squeeze(column.values);
    }
  }
  if (order.spread == Column::Spread::per_synapse) squeeze(order.values);
  removed_.clear();
}

}  // namespace nestling
