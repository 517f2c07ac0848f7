#pragma once

#include <array>
#include <span>
#include <vector>

#include "nestling/core/buffer.hpp"

namespace nestling {

/// For a large population in which few constants differ between neurons, as when only `I_e` does. Reading every
/// block's own constants would fill the caches with copies. So a few blocks at a time are stepped with the constants
/// of one tile, into which only those that differ are written.
class ConstantTile {
 public:
  static constexpr std::size_t blocks = 16;

  /// `all` has `count` constants for each block. Leaves the tile unused where it would not pay.
  void build(std::span<const double* const> all, std::size_t count);
  bool is_used() const { return !varied_.empty(); }
  /// The constants of the blocks from `first` on. `size` is at most `blocks`.
  const double* const* load(std::size_t first, std::size_t size);

 private:
  std::vector<std::size_t> varied_;
  Buffer<double> varied_values_;
  Buffer<double> tile_;
  std::array<const double*, blocks> starts_{};
};

}  // namespace nestling
