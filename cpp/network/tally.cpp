#include "nestling/network/tally.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "nestling/network/scatter.hpp"
#include "nestling/network/widen.hpp"

namespace nestling {
namespace {

// A chunk of 64 bytes holds 512 targets, with target `64 * b + j` in bit `b` of byte `j`. Masking one bit of
// every byte then gives the counts of 64 neighbouring targets.
constexpr std::size_t chunk_bytes = 64;
constexpr std::size_t chunk_targets = 8 * chunk_bytes;
/// Sets of bits are kept where they take at most this many for each synapse.
constexpr std::size_t most_bits_per_synapse = 24;
/// The most rows whose bits four-bit counters can sum.
constexpr std::size_t rows_per_pass = 15;
/// One-byte counters are tried up to this many arrivals a target.
constexpr std::size_t most_small_mean = 32;
constexpr std::size_t prefetch_distance = 256;

/// Adds the bits of up to `rows_per_pass` rows to one-byte counters: in pairs of bits, then nibbles, then bytes.
template <int Bytes>
void count_bits(const std::uint8_t* const* rows, std::size_t count, std::size_t row_bytes, std::uint8_t* counts) {
  using Bits = Vector<std::uint64_t, Bytes / 8>;
  constexpr std::uint64_t pairs = 0x5555555555555555, nibbles = 0x3333333333333333, bytes = 0x0f0f0f0f0f0f0f0f;
  for (std::size_t offset = 0; offset < row_bytes; offset += Bytes) {
    Bits sums[4] = {};
    const bool prefetches = offset % chunk_bytes == 0 && offset + prefetch_distance < row_bytes;
    for (std::size_t row = 0; row < count; row += 3) {
      const Bits a = *reinterpret_cast<const Bits*>(rows[row] + offset);
      const Bits b = *reinterpret_cast<const Bits*>(rows[row + 1] + offset);
      const Bits c = *reinterpret_cast<const Bits*>(rows[row + 2] + offset);
      // The processor does not follow this many streams by itself.
      if (prefetches) {
#pragma GCC unroll 3
        for (std::size_t i = 0; i < 3; ++i) __builtin_prefetch(rows[row + i] + offset + prefetch_distance);
      }
      const Bits ones = a ^ b ^ c;
      const Bits twos = (a & b) | ((a ^ b) & c);
      const Bits even = (ones & pairs) | ((twos & pairs) << 1);
      const Bits odd = ((ones >> 1) & pairs) | (twos & ~pairs);
      sums[0] += even & nibbles;
      sums[1] += odd & nibbles;
      sums[2] += (even >> 2) & nibbles;
      sums[3] += (odd >> 2) & nibbles;
    }
    std::uint8_t* chunk = counts + offset / chunk_bytes * chunk_targets + offset % chunk_bytes;
#pragma GCC unroll 4
    for (std::size_t bit = 0; bit < 4; ++bit) {
      *reinterpret_cast<Bits*>(chunk + bit * chunk_bytes) += sums[bit] & bytes;
      *reinterpret_cast<Bits*>(chunk + (bit + 4) * chunk_bytes) += (sums[bit] >> 4) & bytes;
    }
  }
}

/// How often the commonest target occurs, or `known` if that is more.
std::size_t most_alike(std::span<const std::uint16_t> targets, std::size_t known) {
  if (targets.size() <= known) return known;
  // Most rules leave a row sorted, and then equal targets stand together.
  unsigned doubts = 0;
#pragma omp simd reduction(| : doubts)
  for (std::size_t i = 1; i < targets.size(); ++i) doubts |= targets[i] < targets[i - 1];
#pragma omp simd reduction(| : doubts)
  for (std::size_t i = known; i < targets.size(); ++i) doubts |= targets[i] == targets[i - known];
  if (doubts == 0) return known;
  thread_local std::vector<std::uint32_t> counts(Projection::block);
  for (const std::uint16_t target : targets) known = std::max<std::size_t>(known, ++counts[target]);
  for (const std::uint16_t target : targets) counts[target] = 0;
  return known;
}

template <class Count>
void count_targets(const std::uint16_t* targets, std::size_t begin, std::size_t end, Count* counts) {
  scatter(
      begin, end, [=](std::size_t i) { return counts + targets[i]; }, [](Count* count, std::size_t) { ++*count; });
}

template <class Count>
void count_rows(const std::uint16_t* targets, std::span<const Row> rows, Count* counts) {
  constexpr std::size_t rows_ahead = 6;
  for (std::size_t i = 0; i < rows.size() + rows_ahead; ++i) {
    if (i < rows.size()) prefetch(targets + rows[i].begin, rows[i].size());
    if (i >= rows_ahead) count_targets(targets, rows[i - rows_ahead].begin, rows[i - rows_ahead].end, counts);
  }
}

/// The sum of whole chunks of one-byte counters.
template <int Bytes>
std::size_t total_of(const std::uint8_t* counts, std::size_t size) {
  using Pairs = Vector<std::uint16_t, Bytes / 2>;
  constexpr std::size_t most_at_once = std::size_t{128} * Bytes;
  std::size_t total = 0;
  for (std::size_t first = 0; first < size; first += most_at_once) {
    Pairs sums = {};
    for (std::size_t i = first; i < std::min(size, first + most_at_once); i += Bytes) {
      const Pairs pairs = *reinterpret_cast<const Pairs*>(counts + i);
      sums += (pairs & 0xff) + (pairs >> 8);
    }
    for (int lane = 0; lane < Bytes / 2; ++lane) total += sums[lane];
  }
  return total;
}

}  // namespace

Tally::Tally(Projection& projection) : projection_(&projection) {
  if (projection.size() == 0) return;
  std::uint16_t last = 0;
  for (const std::uint16_t target : projection.targets) last = std::max(last, target);
  width_ = (last / block_size + std::size_t{1}) * block_size;
  const std::size_t chunks = last / chunk_targets + 1;
  counts_.assign(chunks * chunk_targets, 0);
  for (std::size_t row = 0; row < projection.sources.size(); ++row) {
    const std::span targets(projection.targets.data() + projection.offsets[row], projection.row(row).size());
    most_repeats_ = most_alike(targets, most_repeats_);
  }
  if (projection.sources.size() * chunks * chunk_targets <= most_bits_per_synapse * projection.size()) {
    row_bytes_ = chunks * chunk_bytes;
    build_bits();
  }
}

void Tally::build_bits() {
  const Projection& projection = *projection_;
  // The row after the last stays empty, to fill up a pass.
  bits_.assign((projection.sources.size() + 1) * row_bytes_, 0);
  repeat_offsets_.push_back(0);
  for (std::size_t i = 0; i < projection.sources.size(); ++i) {
    std::uint8_t* bits = bits_.data() + i * row_bytes_;
    for (std::size_t synapse = projection.offsets[i]; synapse < projection.offsets[i + 1]; ++synapse) {
      const std::uint16_t target = projection.targets[synapse];
      std::uint8_t& byte = bits[target / chunk_targets * chunk_bytes + target % chunk_bytes];
      const unsigned bit = 1U << (target % chunk_targets / chunk_bytes);
      if (byte & bit) repeats_.push_back(target);
      byte |= bit;
    }
    repeat_offsets_.push_back(static_cast<std::uint32_t>(repeats_.size()));
  }
}

bool Tally::is_uniform() const {
  const Projection& p = *projection_;
  return p.weights().is_shared() && p.shares_delay() && matches({}, 0);
}

bool Tally::matches(Row row, std::size_t synapse) const {
  const Projection& p = *projection_;
  return p.weights().at(row.index, synapse) == p.tally->weight && p.delay_of(synapse) == p.tally->delay;
}

void Tally::add(std::span<const Row> rows, double weight, double* sums) {
  std::size_t events = 0;
  for (const Row& row : rows) events += row.size();
  if (events == 0) return;
  if (std::min(events, rows.size() * most_repeats_) > UINT16_MAX) {
    add_matching(rows, weight, sums);
  } else if (!bits_.empty() && most_repeats_ <= UINT8_MAX && events * 8 >= width_) {
    add_by_bits(rows, weight, sums);
  } else {
    add_by_index(rows, events, weight, sums);
  }
}

void Tally::add_by_bits(std::span<const Row> rows, double weight, double* sums) {
  // One-byte counters take the rows in batches that cannot overflow them.
  const std::size_t batch = UINT8_MAX / most_repeats_;
  alignas(chunk_bytes) std::uint8_t small_counts[block];
  const std::size_t padded = counts_.size();
  std::uint16_t* counts = counts_.data();
  run_in_widest_lanes(width_, [&]<class Real>(std::type_identity<Real>) {
    for (std::size_t first = 0; first < rows.size(); first += batch) {
      const auto part = rows.subspan(first, std::min(batch, rows.size() - first));
      for (const Row& row : part) __builtin_prefetch(&repeat_offsets_[row.index]);
      std::memset(small_counts, 0, padded);
      for (std::size_t done = 0; done < part.size(); done += rows_per_pass) {
        const std::size_t count = std::min(rows_per_pass, part.size() - done);
        for (const Row& row : part.subspan(done, std::min(2 * rows_per_pass, part.size() - done))) {
          prefetch(bits_.data() + row.index * row_bytes_, prefetch_distance);
        }
        const std::uint8_t* starts[rows_per_pass];
        for (std::size_t i = 0; i < rows_per_pass; ++i) {
          starts[i] = bits_.data() + (i < count ? part[done + i].index : projection_->sources.size()) * row_bytes_;
        }
        for (const Row& row : part.subspan(done, count)) {
          prefetch(repeats_.data() + repeat_offsets_[row.index],
                   repeat_offsets_[row.index + 1] - repeat_offsets_[row.index]);
        }
        count_bits<8 * Real::width>(starts, count, row_bytes_, small_counts);
      }
      for (const Row& row : part) {
        count_targets(repeats_.data(), repeat_offsets_[row.index], repeat_offsets_[row.index + 1], small_counts);
      }
      if (part.size() == rows.size()) return add_products<Real>(small_counts, width_, weight, sums);
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i) counts[i] += small_counts[i];
    }
    add_products<Real>(counts, width_, weight, sums);
    std::memset(counts, 0, padded * sizeof(*counts));
  });
}

bool Tally::add_by_small_counts(std::span<const Row> rows, std::size_t events, double weight, double* sums) const {
  alignas(chunk_bytes) std::uint8_t counts[block];
  const std::size_t padded = counts_.size();
  std::memset(counts, 0, padded);
  count_rows(projection_->targets.data(), rows, counts);
  bool has_overflowed = false;
  run_in_widest_lanes(width_, [&]<class Real>(std::type_identity<Real>) {
    has_overflowed = rows.size() * most_repeats_ > UINT8_MAX && total_of<8 * Real::width>(counts, padded) != events;
    if (!has_overflowed) add_products<Real>(counts, width_, weight, sums);
  });
  return !has_overflowed;
}

void Tally::add_by_index(std::span<const Row> rows, std::size_t events, double weight, double* sums) {
  const bool is_dense = events * 8 >= width_;
  if (is_dense && events < most_small_mean * width_ && add_by_small_counts(rows, events, weight, sums)) return;
  const std::uint16_t* targets = projection_->targets.data();
  std::uint16_t* counts = counts_.data();
  count_rows(targets, rows, counts);
  if (is_dense) {
    run_in_lanes([&]<class Real>(std::type_identity<Real>) { add_products<Real>(counts, width_, weight, sums); });
    std::memset(counts, 0, width_ * sizeof(*counts));
    return;
  }
  for (const Row& row : rows) {
    for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
      sums[targets[synapse]] += weight * std::exchange(counts[targets[synapse]], 0);
    }
  }
}

void Tally::add_matching(std::span<const Row> rows, double weight, double* sums) const {
  std::vector<std::uint64_t> counts(width_);
  for (const Row& row : rows) {
    for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
      counts[projection_->targets[synapse]] += matches(row, synapse) ? 1 : 0;
    }
  }
  for (std::size_t i = 0; i < width_; ++i) sums[i] += weight * static_cast<double>(counts[i]);
}

}  // namespace nestling
