#include "nestling/kernel/snapshot.hpp"

#include <algorithm>

#include "nestling/core/errors.hpp"
#include "nestling/core/limits.hpp"

namespace nestling {

void Snapshot::begin_array(const ArrayInfo& array) {
  limits::require_memory(static_cast<double>(array.size) * static_cast<double>(array.width()), "a snapshot");
  unfinished_.push_back({array, {}});
  unfinished_.back().bytes.reserve(array.size * array.width());
}

void Snapshot::write(std::span<const std::byte> bytes) {
  std::vector<std::byte>& stored = unfinished_.at(unfinished_.size() - 1).bytes;
  stored.insert(stored.end(), bytes.begin(), bytes.end());
}

void Snapshot::finish(const Dictionary& finished) {
  // Arrays before these are left from a saving that failed.
  const std::size_t count = std::min(finished.at("arrays").size(), unfinished_.size());
  unfinished_.erase(unfinished_.begin(), unfinished_.end() - static_cast<std::ptrdiff_t>(count));
  manifest = finished;
  arrays = std::exchange(unfinished_, {});
}

std::vector<ArrayInfo> Snapshot::list_arrays() {
  std::vector<ArrayInfo> list;
  list.reserve(arrays.size());
  for (const Array& array : arrays) list.push_back(array.info);
  return list;
}

void Snapshot::read(std::size_t index, std::uint64_t offset, std::span<std::byte> bytes) {
  const auto& [info, stored] = arrays.at(index);
  if (offset > stored.size() || bytes.size() > stored.size() - offset) {
    throw IOError("the array ", quoted(info.name), " is shorter than its size says");
  }
  std::copy_n(stored.data() + offset, bytes.size(), bytes.data());
}

}  // namespace nestling
