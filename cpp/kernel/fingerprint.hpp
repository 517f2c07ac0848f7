#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "nestling/core/dictionary.hpp"

namespace nestling {

/// A hash of the calls that built a network, by which ranks find out whether they built the same one.
class Fingerprint {
 public:
  void add(std::uint64_t word);
  void add(std::string_view text);
  void add(NodeSpan nodes);
  /// The order of keys does not matter.
  void add(const Dictionary& dictionary);
  void add(std::span<const Dictionary> dictionaries);
  std::uint64_t value() const { return hash_; }

 private:
  void add_value(const Value& value);
  std::uint64_t hash_ = 0;
};

}  // namespace nestling
