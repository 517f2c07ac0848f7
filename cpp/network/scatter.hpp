#pragma once

// Loops that change memory at addresses which they must first read. On machines that guard against speculative
// store bypass, as most virtual ones do, no load may pass a store whose address is not yet known. So these loops
// work out several addresses before they store to any.

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace nestling {

/// Calls `change(address_of(i), i)` for `i` from `begin` to `end`, in order.
template <class AddressOf, class Change>
void scatter(std::size_t begin, std::size_t end, const AddressOf& address_of, const Change& change) {
  constexpr std::size_t group = 8;
  for (; begin + group <= end; begin += group) {
    decltype(address_of(begin)) addresses[group];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < group; ++i) addresses[i] = address_of(begin + i);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < group; ++i) change(addresses[i], begin + i);
  }
  for (; begin < end; ++begin) change(address_of(begin), begin);
}

/// The same for addresses that are unlikely to be in the nearer caches: many are fetched at once.
template <class AddressOf, class Change>
void scatter_far(std::size_t begin, std::size_t end, const AddressOf& address_of, const Change& change) {
  constexpr std::size_t batch = 256;
  decltype(address_of(begin)) addresses[batch];
  for (; begin < end; begin += batch) {
    const std::size_t count = std::min(batch, end - begin);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) __builtin_prefetch(addresses[i] = address_of(begin + i), 1);
    scatter(
        0, count, [&](std::size_t i) { return addresses[i]; },
        [&](auto* address, std::size_t i) { change(address, begin + i); });
  }
}

/// The values are those of `__builtin_prefetch`.
enum class Cache : std::uint8_t { second = 2, first = 3 };

/// Starts to fetch `count` elements, or the first few thousand bytes of them.
template <Cache level = Cache::first, class T>
void prefetch(const T* first, std::size_t count) {
  constexpr std::size_t cache_line = 64, most_bytes = 4096;
  const auto fetch = [](const char* address) {
    __builtin_prefetch(address, 0, static_cast<int>(level));
    // GCC takes a function that only prefetches for one without effect, and drops the calls.
    asm volatile("");
  };
  const char* start = reinterpret_cast<const char*>(first);
  const std::size_t bytes = std::min(count * sizeof(T), most_bytes);
  for (std::size_t offset = 0; offset < bytes; offset += cache_line) fetch(start + offset);
  if (bytes > 0) fetch(start + bytes - 1);
}

}  // namespace nestling
