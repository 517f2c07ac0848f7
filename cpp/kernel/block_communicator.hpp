#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "nestling/kernel/communicator.hpp"

namespace nestling {

/// A communicator over an all-gather of equal blocks, such as `MPI_Allgather`. Nearly every exchange takes one
/// round: each block begins with its length, and blocks stay somewhat larger than recent messages were.
class BlockCommunicator : public Communicator {
 public:
  void all_gather(std::span<const std::byte> mine, std::vector<std::byte>& all) final {
    const std::size_t longest = exchange(mine, capacity_);
    std::size_t capacity = capacity_;
    if (longest > capacity) exchange(mine, capacity = longest);
    all.clear();
    for (int rank = 0; rank < size(); ++rank) {
      const std::byte* message = block(rank, capacity) + sizeof(Length);
      all.insert(all.end(), message, message + length(rank, capacity));
    }
    // Every rank has seen the same lengths, and so chooses the same capacity.
    capacity_ = std::clamp(std::max(longest + longest / 2, capacity_ - capacity_ / 16), least_capacity, most_capacity);
  }

 protected:
  /// `all` has room for one block from each rank.
  virtual void gather_blocks(std::span<const std::byte> mine, std::span<std::byte> all) = 0;

 private:
  using Length = std::uint64_t;
  static constexpr std::size_t least_capacity = 240;
  static constexpr std::size_t most_capacity = 1 << 20;

  const std::byte* block(int rank, std::size_t capacity) const {
    return received_.data() + static_cast<std::size_t>(rank) * (sizeof(Length) + capacity);
  }
  std::size_t length(int rank, std::size_t capacity) const {
    Length length = 0;
    std::memcpy(&length, block(rank, capacity), sizeof(length));
    return length;
  }
  /// Returns the length of the longest message.
  std::size_t exchange(std::span<const std::byte> mine, std::size_t capacity) {
    const Length own_length = mine.size();
    sent_.resize(sizeof(Length) + capacity);
    received_.resize(sent_.size() * static_cast<std::size_t>(size()));
    std::memcpy(sent_.data(), &own_length, sizeof(Length));
    std::copy_n(mine.begin(), std::min(mine.size(), capacity), sent_.begin() + sizeof(Length));
    gather_blocks(sent_, received_);
    std::size_t longest = 0;
    for (int rank = 0; rank < size(); ++rank) longest = std::max(longest, length(rank, capacity));
    return longest;
  }

  std::size_t capacity_ = least_capacity;
  std::vector<std::byte> sent_;
  std::vector<std::byte> received_;
};

}  // namespace nestling
