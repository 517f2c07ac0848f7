#include "nestling/neurons/constant_tile.hpp"

#include <cstring>

#include "nestling/core/lanes.hpp"

namespace nestling {

void ConstantTile::build(std::span<const double* const> all, std::size_t count) {
  constexpr std::size_t fewest_distinct_blocks = 256, bytes = block_size * sizeof(double);
  varied_.clear();
  std::size_t distinct = 0;
  for (std::size_t block = 1; block < all.size(); ++block) distinct += all[block] != all[block - 1] ? 1 : 0;
  if (distinct < fewest_distinct_blocks) return;
  for (std::size_t offset = 0; offset < count * block_size; offset += block_size) {
    for (const double* constants : all) {
      // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the same bits are what counts.
      if (std::memcmp(constants + offset, all.front() + offset, bytes) == 0) continue;
      varied_.push_back(offset);
      break;
    }
  }
  if (varied_.size() > count / 4) return varied_.clear();

  varied_values_.clear();
  for (const double* constants : all) {
    for (const std::size_t offset : varied_) {
      varied_values_.insert(varied_values_.end(), constants + offset, constants + offset + block_size);
    }
  }
  tile_.resize(blocks * count * block_size);
  for (std::size_t block = 0; block < blocks; ++block) {
    starts_[block] =
        static_cast<const double*>(std::memcpy(&tile_[block * count * block_size], all.front(), count * bytes));
  }
}

const double* const* ConstantTile::load(std::size_t first, std::size_t size) {
  run_in_lanes([&]<class Real>(std::type_identity<Real>) {
    const std::size_t stride = tile_.size() / blocks, from_stride = varied_.size() * block_size;
    const double* from = varied_values_.data() + first * from_stride;
    for (const std::size_t offset : varied_) {
      double* to = tile_.data() + offset;
      for (std::size_t block = 0; block < size; ++block)
        Real::load(from + block * from_stride).store(to + block * stride);
      from += block_size;
    }
  });
  return starts_.data();
}

}  // namespace nestling
