#include "nestling/kernel/fingerprint.hpp"

#include <bit>

#include "nestling/core/errors.hpp"
#include "nestling/core/random.hpp"
#include "nestling/kernel/key_hash.hpp"

namespace nestling {

void Fingerprint::add(std::uint64_t word) {
  hash_ = (hash_ + word + 1) * 0x9E3779B97F4A7C15;
  hash_ ^= hash_ >> 29;
}

void Fingerprint::add(std::string_view text) { add(hash_of(text)); }

void Fingerprint::add(NodeSpan nodes) {
  for (const NodeId node : nodes) add(node);
  add(nodes.size());
}

void Fingerprint::add(const Dictionary& dictionary) {
  std::uint64_t sum = 0;
  for (const auto& [key, value] : dictionary) {
    // These name a rank's own files, or report on its own share.
    if (key == "label" || key == "filenames" || key == "num_connections") continue;
    Fingerprint entry;
    entry.add(key);
    entry.add_value(value);
    sum += entry.hash_;
  }
  add(sum);
}

void Fingerprint::add(std::span<const Dictionary> dictionaries) {
  for (const Dictionary& dictionary : dictionaries) add(dictionary);
}

void Fingerprint::add_value(const Value& value) {
  if (const auto* reals = value.get_if<Reals>()) {
    for (const double real : *reals) add(std::bit_cast<std::uint64_t>(real));
  } else if (value.is_list()) {
    for (std::size_t i = 0; i < value.size(); ++i) add_value(value.element(i));
  } else if (value.get_if<double>() || value.get_if<std::int64_t>()) {
    add(std::bit_cast<std::uint64_t>(value.real()));
  } else if (const auto* parameter = value.get_if<Parameter>()) {
    // An expression is known by its values.
    RandomStream random({}, Purpose::free_parameter, 0);
    try {
      for (int i = 0; i < 8; ++i) add_value(parameter->draw(random));
    } catch (const Error& error) {
      add(error.kind());
    }
  } else {
    add(value.describe());
  }
}

}  // namespace nestling
