#pragma once

#include <bit>
#include <functional>
#include <map>

#include "nestling/checkpoint/stored_type.hpp"

namespace nestling::checkpoint {

template <class... Parts>
[[noreturn]] void inconsistent(const Parts&... parts) {
  throw IOError("the checkpoint is inconsistent: ", parts...);
}

[[noreturn]] void throw_outside(std::string_view name, std::int64_t value, std::int64_t low, std::int64_t high);

inline std::int64_t within(std::string_view name, std::int64_t value, std::int64_t low, std::int64_t high) {
  if (value < low || value > high) throw_outside(name, value, low, high);
  return value;
}

class ColumnReader;

/// Reads one column of numbers from first to last.
class Cursor {
 public:
  std::int64_t integer() {
    if (left_in_run_ == 0) next_run();
    --left_in_run_;
    return is_repeat_ ? repeated_ : fetch();
  }
  std::int64_t integer(std::int64_t low, std::int64_t high) { return within(name_, integer(), low, high); }
  double real() { return std::bit_cast<double>(integer()); }
  const std::string& name() const { return name_; }

 private:
  friend class ColumnReader;
  void next_run();
  std::int64_t fetch();

  ColumnReader* reader_ = nullptr;
  std::string name_;
  std::size_t array_ = 0;
  std::size_t width_ = 0;
  std::uint64_t offset_ = 0, end_ = 0;  ///< The bytes of the array that have yet to be buffered.
  std::vector<std::byte> buffer_;
  std::size_t used_ = 0;
  Integers runs_;
  std::size_t next_run_ = 0;
  std::int64_t left_in_run_ = 0;
  bool is_repeat_ = false;
  std::int64_t repeated_ = 0;
};

/// Reads one column of status values.
class ValueCursor {
 public:
  Value next();
  /// Whether the last value had the same bits as the one before.
  bool repeats() const { return repeats_; }

 private:
  friend class ColumnReader;
  std::int64_t take(Cursor& cursor);
  std::string text(std::int64_t length);

  Field::Type type_ = Field::Type::real;
  Cursor sizes_, lengths_, contents_;
  Integers taken_, taken_before_;
  bool repeats_ = false;
};

/// Opens the columns of a snapshot, and checks that each has the type and the number of rows that it must.
class ColumnReader {
 public:
  /// `listed` is the manifest's list of arrays.
  ColumnReader(SnapshotReader& reader, const Texts& listed, std::function<void()> poll);

  Cursor numbers(const std::string& name, Type type, std::int64_t rows);
  ValueCursor values(const std::string& name, Field::Type type, std::int64_t rows);
  /// The number of values in an array, or 0 if there is none.
  std::int64_t stored_size(const std::string& name) const {
    return indices_.contains(name) ? static_cast<std::int64_t>(arrays_[indices_.at(name)].size) : 0;
  }
  /// False for a field that the release which wrote the checkpoint did not have.
  bool has(const std::string& name) const { return indices_.contains(name) || indices_.contains(name + ".sizes"); }
  /// Throws if the snapshot holds anything that was never opened, since that would be lost.
  void require_all_opened() const;
  void poll() const { poll_(); }

 private:
  friend class Cursor;
  Cursor whole_array(const std::string& name, Type type);
  /// The sum of a column of sizes.
  std::int64_t total(Cursor sizes, std::int64_t rows);

  SnapshotReader& reader_;
  std::function<void()> poll_;
  std::vector<ArrayInfo> arrays_;
  std::vector<bool> is_opened_;
  std::map<std::string, std::size_t> indices_;
};

}  // namespace nestling::checkpoint
