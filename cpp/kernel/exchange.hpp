#pragma once

#include <cstring>
#include <string_view>

#include "nestling/core/errors.hpp"
#include "nestling/kernel/communicator.hpp"

namespace nestling {

/// Every rank's `mine`, joined in order of rank. `activity` completes the sentence "rank 1 is ...". If the ranks
/// are not all doing the same, or one has announced a failure, they all throw instead of waiting for ever.
std::vector<std::byte> exchange(Communicator& communicator, std::string_view activity, std::span<const std::byte> mine);

/// Takes the place of the exchange that the other ranks are heading for, and makes them throw `error` too.
void announce_failure(Communicator& communicator, const std::exception& error);

template <class T>
std::vector<T> gather_from_ranks(Communicator& communicator, std::span<const T> mine,
                                 std::string_view activity = "saving or loading a checkpoint") {
  const std::vector<std::byte> bytes = exchange(communicator, activity, std::as_bytes(mine));
  std::vector<T> all(bytes.size() / sizeof(T));
  if (!all.empty()) std::memcpy(all.data(), bytes.data(), bytes.size());
  return all;
}

}  // namespace nestling
