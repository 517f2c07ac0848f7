#pragma once

#include <cstdint>
#include <string_view>

namespace nestling {

/// FNV-1a. It gives each status key a random stream of its own, so that the order of keys does not matter.
inline std::uint64_t hash_of(std::string_view key) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char c : key) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return hash;
}

}  // namespace nestling
