#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace nestling {

/// How the processes that share a network talk to each other.
class Communicator {
 public:
  virtual ~Communicator() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Called by every rank together. Sets `all` to each rank's `mine`, joined in order of rank.
  virtual void all_gather(std::span<const std::byte> mine, std::vector<std::byte>& all) = 0;
};

}  // namespace nestling
