#pragma once

#include <optional>
#include <vector>

#include "nestling/core/types.hpp"
#include "nestling/synapses/column.hpp"

namespace nestling {

/// The synapses `begin` to `end` of a projection, which are all that it has of one source.
struct Row {
  std::uint32_t index;
  std::uint32_t begin;
  std::uint32_t end;
  std::size_t size() const { return end - begin; }
};

/// Synapses of one model and receptor onto one block of a pool, in rows by source.
/// Within a row, the synapses onto one target stand in order of creation.
struct Projection {
  /// Targets are 16-bit offsets into a block of at most this many neurons.
  static constexpr std::uint32_t block = 1U << 16;
  /// The `pool` of synapses onto devices, whose targets count the kernel's devices.
  static constexpr std::uint32_t devices = ~0U;

  std::uint32_t model = 0;
  std::uint32_t receptor = 0;
  std::uint32_t pool = 0;
  std::uint32_t first_target = 0;

  NodeIds sources;                     ///< Ascending.
  std::vector<std::uint32_t> offsets;  ///< Where each row begins, and then the number of synapses.
  Buffer<std::uint16_t> targets;
  /// Delays in steps. Those that all synapses share are `delay`; short ones are stored in 16 bits.
  std::uint32_t delay = 0;
  Buffer<std::uint16_t> short_delays;
  Buffer<std::uint32_t> long_delays;
  /// One for each field of the model, with the weight first. The weight is never stored `per_row`.
  std::vector<Column> columns;
  /// The columns of state as they were when first simulated, by field. Empty until then.
  std::vector<Column> first_columns;
  /// Ranks the synapses by creation. All those that one rule made share a rank.
  Column order;

  /// Set for a large `connect` call with one static weight and one delay. A target receives the spikes of one
  /// step through the synapses that still have these as one product of their number and the weight.
  struct Tally {
    double weight;
    std::uint32_t delay;
  };
  std::optional<Tally> tally;

  std::size_t size() const { return targets.size(); }
  Row row(std::size_t index) const { return {static_cast<std::uint32_t>(index), offsets[index], offsets[index + 1]}; }
  /// The row that holds a synapse.
  Row row_holding(std::size_t synapse) const;
  std::optional<Row> row_of(NodeId source) const;
  std::uint32_t target(std::size_t synapse) const { return first_target + targets[synapse]; }
  const Column& weights() const { return columns.front(); }
  bool shares_delay() const { return short_delays.empty() && long_delays.empty(); }
  std::uint32_t delay_of(std::size_t synapse) const {
    return !short_delays.empty() ? short_delays[synapse] : !long_delays.empty() ? long_delays[synapse] : delay;
  }

  /// Stores `column` at least as finely as `spread`.
  void refine(Column& column, Column::Spread spread) const;
  /// Makes room for each synapse to have a delay of its own, up to `longest`.
  void refine_delays(std::uint32_t longest);
  void set_delay(std::size_t synapse, std::uint32_t steps);

  // A synapse keeps its serial, its place when the projection was built, when others are removed.
  std::uint32_t serial_of(std::size_t synapse) const {
    return serials_.empty() ? static_cast<std::uint32_t>(synapse) : serials_[synapse];
  }
  /// The synapse with that serial, unless it was removed.
  std::optional<std::uint32_t> find(std::uint32_t serial) const;
  /// Removed synapses keep their place until `compact`, which must come before a run.
  void remove(std::size_t synapse);
  bool has_removed() const { return !removed_.empty(); }
  bool is_removed(std::size_t synapse) const { return !removed_.empty() && removed_[synapse]; }
  void compact();

 private:
  std::vector<std::uint32_t> serials_;
  std::vector<bool> removed_;
};

}  // namespace nestling
