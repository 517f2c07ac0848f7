#pragma once

#include <span>

#include "nestling/synapses/projection.hpp"

namespace nestling {

/// Counts the spikes of one step that reach each target of a tallied projection. Small counters stay in the
/// first-level cache, where sums of weights would not. Every method gives the same counts, and so the same bits.
class Tally {
 public:
  /// Tallied projections are cut into blocks of this many targets.
  static constexpr std::uint32_t block = 1U << 14;

  explicit Tally(Projection& projection);
  Projection& projection() const { return *projection_; }

  /// Whether all synapses still have the tally's weight and delay.
  bool is_uniform() const;
  /// Adds `weight` times each target's count to `sums`. Only for a uniform projection.
  void add(std::span<const Row> rows, double weight, double* sums);
  /// The same for any projection, counting only the synapses that have the tally's weight and delay.
  void add_matching(std::span<const Row> rows, double weight, double* sums) const;
  bool matches(Row row, std::size_t synapse) const;

 private:
  void build_bits();
  void add_by_bits(std::span<const Row> rows, double weight, double* sums);
  void add_by_index(std::span<const Row> rows, std::size_t events, double weight, double* sums);
  /// Returns false, and adds nothing, if a counter overflows.
  bool add_by_small_counts(std::span<const Row> rows, std::size_t events, double weight, double* sums) const;

  Projection* projection_;
  std::size_t width_ = 0;         ///< Targets up to the last, rounded up to whole blocks of lanes.
  std::size_t most_repeats_ = 1;  ///< The most synapses of one source onto one target.
  Buffer<std::uint16_t> counts_;

  // For a dense projection: each row as a set of bits, and the synapses that repeat a pair.
  std::size_t row_bytes_ = 0;
  Buffer<std::uint8_t> bits_;
  Buffer<std::uint16_t> repeats_;
  std::vector<std::uint32_t> repeat_offsets_;
};

}  // namespace nestling
