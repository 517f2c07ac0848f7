#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nestling/core/dictionary.hpp"

namespace nestling {

/// One flat array of a snapshot. Its numbers are little-endian.
struct ArrayInfo {
  enum class Type : std::uint8_t { uint8, uint32, int64, float64 };

  std::string name;
  Type type = Type::uint8;
  std::uint64_t size = 0;  ///< In numbers.

  /// Bytes in one number.
  std::size_t width() const { return type == Type::uint8 ? 1 : type == Type::uint32 ? 4 : 8; }
};

/// Takes a snapshot from `Kernel::save`, a little at a time.
class SnapshotWriter {
 public:
  virtual ~SnapshotWriter() = default;
  /// Calls of `write` then give all the bytes of the array, in order.
  virtual void begin_array(const ArrayInfo& array) = 0;
  virtual void write(std::span<const std::byte> bytes) = 0;
  /// Called last, and only if all went well. The manifest holds nothing that JSON cannot.
  virtual void finish(const Dictionary& manifest) = 0;
};

/// Gives a snapshot to `Kernel::load`, which trusts nothing in it.
class SnapshotReader {
 public:
  virtual ~SnapshotReader() = default;
  virtual Dictionary read_manifest() = 0;
  virtual std::vector<ArrayInfo> list_arrays() = 0;
  /// Fills `bytes` from the array at `index` of the list, beginning `offset` bytes in. They lie within its size.
  virtual void read(std::size_t index, std::uint64_t offset, std::span<std::byte> bytes) = 0;
};

/// A snapshot in memory. Saving into one replaces what it held, once the saving has succeeded.
class Snapshot final : public SnapshotWriter, public SnapshotReader {
 public:
  struct Array {
    ArrayInfo info;
    std::vector<std::byte> bytes;
  };
  Dictionary manifest;
  std::vector<Array> arrays;

  void begin_array(const ArrayInfo& array) override;
  void write(std::span<const std::byte> bytes) override;
  void finish(const Dictionary& finished) override;
  Dictionary read_manifest() override { return manifest; }
  std::vector<ArrayInfo> list_arrays() override;
  void read(std::size_t index, std::uint64_t offset, std::span<std::byte> bytes) override;

 private:
  std::vector<Array> unfinished_;
};

}  // namespace nestling
