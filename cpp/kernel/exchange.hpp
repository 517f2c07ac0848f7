#pragma once

#include <cstring>

#include "nestling/kernel/communicator.hpp"

namespace nestling {

/// Every rank's `mine`, joined in order of rank.
template <class T>
std::vector<T> gather_from_ranks(Communicator& communicator, std::span<const T> mine) {
  std::vector<std::byte> bytes;
  communicator.all_gather(std::as_bytes(mine), bytes);
  std::vector<T> all(bytes.size() / sizeof(T));
  if (!all.empty()) std::memcpy(all.data(), bytes.data(), bytes.size());
  return all;
}

}  // namespace nestling
