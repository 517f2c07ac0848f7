#pragma once

#include <bit>
#include <exception>
#include <functional>

#include "nestling/checkpoint/stored_type.hpp"
#include "nestling/kernel/exchange.hpp"

namespace nestling::checkpoint {

static_assert(std::endian::native == std::endian::little);

/// Takes the numbers of a column, and packs those that repeat. A run `n > 0` stands for one value `n` times, and a
/// run `-n` for `n` values as they are.
class Packer {
 public:
  void put(std::int64_t value, std::uint64_t count = 1) {
    if (count == 0) return;
    if (value != last_) end_repeat();
    last_ = value;
    count_ += count;
  }
  void put_real(double value, std::uint64_t count = 1) { put(std::bit_cast<std::int64_t>(value), count); }

 private:
  friend class ColumnWriter;
  using Output = std::function<void(std::span<const std::byte>)>;

  /// Without an output it only counts.
  Packer(std::size_t width, const Output* output) : width_(width), output_(output) {}
  void end_repeat();
  void emit(std::uint64_t count);
  void finish();

  std::size_t width_;
  const Output* output_;
  std::int64_t last_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t rows_ = 0;
  std::uint64_t values_ = 0;
  Integers runs_;
  std::vector<std::byte> buffer_;
  std::size_t buffered_ = 0;
};

/// Writes columns, each as the rows of rank 0, then those of rank 1, and so on. All ranks make the same calls.
class ColumnWriter {
 public:
  ColumnWriter(SnapshotWriter& writer, Communicator* communicator, std::function<void()> poll);

  /// `produce` is called twice, and gives this rank's rows. Returns the number of rows of all ranks.
  std::uint64_t numbers(const std::string& name, Type type, const std::function<void(Packer&)>& produce);
  /// A column of status values, for this rank's `rows`.
  void values(const std::string& name, Field::Type type, std::size_t rows,
              const std::function<Value(std::size_t row)>& value_in);
  /// Adds the list of arrays to the manifest and ends the snapshot. If rank 0 could not write, all ranks throw.
  void finish(Dictionary manifest);

  /// Every rank's `mine`, joined in order of rank.
  template <class T>
  std::vector<T> gather(std::span<const T> mine) {
    return communicator_ ? gather_from_ranks(*communicator_, mine) : std::vector<T>(mine.begin(), mine.end());
  }
  std::uint64_t sum(std::uint64_t mine);

 private:
  /// `produce` gives `size` numbers to its output.
  void array(const std::string& name, Type type, std::uint64_t size,
             const std::function<void(const Packer::Output&)>& produce);
  /// Runs `action` on rank 0. Among several ranks an error waits for `finish`, so that the others do not hang.
  void on_writer(const std::function<void()>& action);

  SnapshotWriter& writer_;
  Communicator* communicator_;
  std::function<void()> poll_;
  int rank_;
  Texts names_;
  std::exception_ptr error_;
};

/// Called by every rank. Rethrows `error`, or throws IOError if only another rank has one.
void fail_together(Communicator* communicator, const std::exception_ptr& error);

}  // namespace nestling::checkpoint
