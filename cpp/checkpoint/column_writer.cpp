#include "nestling/checkpoint/column_writer.hpp"

#include <algorithm>
#include <numeric>

namespace nestling::checkpoint {
namespace {

constexpr std::uint64_t shortest_packed = 8;
constexpr std::size_t bytes_per_write = 1 << 20;

void put_text(Packer& packer, const std::string& text) {
  for (const char c : text) packer.put(static_cast<unsigned char>(c));
}

/// Puts the numbers, or the bytes, that make up a value.
void put_contents(Packer& packer, Field::Type type, const Value& value) {
  switch (type) {
    case Field::Type::real:
      return packer.put_real(value.real());
    case Field::Type::integer:
      return packer.put(value.integer());
    case Field::Type::flag:
      return packer.put(value.flag() ? 1 : 0);
    case Field::Type::text:
      return put_text(packer, value.text());
    case Field::Type::reals:
      for (const double number : value.reals()) packer.put_real(number);
      return;
    case Field::Type::integers:
      for (const std::int64_t number : value.integers()) packer.put(number);
      return;
    case Field::Type::texts:
      for (const std::string& text : value.texts()) put_text(packer, text);
  }
}

}  // namespace

void Packer::emit(std::uint64_t count) {
  values_ += count;
  for (; output_ && count > 0; --count) {
    if (buffered_ + sizeof(last_) > buffer_.size()) [[unlikely]] {
      if (buffered_ >= bytes_per_write) (*output_)({buffer_.data(), std::exchange(buffered_, 0)});
      buffer_.resize(std::max(buffer_.size(), 2 * buffered_ + sizeof(last_)));
    }
    std::memcpy(buffer_.data() + buffered_, &last_, sizeof(last_));
    buffered_ += width_;
  }
}

void Packer::end_repeat() {
  const auto count = static_cast<std::int64_t>(count_);
  if (count == 0) return;
  const bool is_packed = count_ >= shortest_packed;
  if (!is_packed && !runs_.empty() && runs_.back() < 0) {
    runs_.back() -= count;
  } else {
    runs_.push_back(is_packed ? count : -count);
  }
  emit(is_packed ? 1 : count_);
  rows_ += std::exchange(count_, 0);
}

void Packer::finish() {
  if (runs_.empty() && count_ > 0) {
    runs_.push_back(static_cast<std::int64_t>(count_));
    rows_ = std::exchange(count_, 0);
    emit(1);
  }
  end_repeat();
  if (buffered_ > 0) (*output_)({buffer_.data(), std::exchange(buffered_, 0)});
}

ColumnWriter::ColumnWriter(SnapshotWriter& writer, Communicator* communicator, std::function<void()> poll)
    : writer_(writer),
      communicator_(communicator && communicator->size() > 1 ? communicator : nullptr),
      poll_(std::move(poll)),
      rank_(communicator_ ? communicator_->rank() : 0) {}

std::uint64_t ColumnWriter::sum(std::uint64_t mine) {
  const auto all = gather<std::uint64_t>({&mine, 1});
  return std::accumulate(all.begin(), all.end(), std::uint64_t{0});
}

void ColumnWriter::on_writer(const std::function<void()>& action) {
  if (rank_ != 0 || error_) return;
  try {
    poll_();
    action();
  } catch (...) {
    if (!communicator_) throw;
    error_ = std::current_exception();
  }
}

void ColumnWriter::array(const std::string& name, Type type, std::uint64_t size,
                         const std::function<void(const Packer::Output&)>& produce) {
  const auto sizes = gather<std::uint64_t>({&size, 1});
  const ArrayInfo info{name, type, std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0})};
  names_.push_back(name);
  on_writer([&] { writer_.begin_array(info); });
  std::vector<std::byte> received;
  for (int sender = 0; sender < std::ssize(sizes); ++sender) {
    if (sender == rank_) {
      produce([&](std::span<const std::byte> bytes) {
        if (rank_ != 0) communicator_->all_gather(bytes, received);
        on_writer([&] { writer_.write(bytes); });
      });
    } else if (sender != 0) {
      for (std::uint64_t done = 0; done < sizes[sender] * info.width(); done += received.size()) {
        communicator_->all_gather({}, received);
        on_writer([&] { writer_.write(received); });
      }
    }
  }
}

std::uint64_t ColumnWriter::numbers(const std::string& name, Type type, const std::function<void(Packer&)>& produce) {
  const std::size_t width = ArrayInfo{.type = type}.width();
  Packer counted(width, nullptr);
  produce(counted);
  counted.finish();
  const std::uint64_t rows = sum(counted.rows_);
  if (rows == 0) return 0;
  array(name, type, counted.values_, [&](const Packer::Output& output) {
    Packer packer(width, &output);
    produce(packer);
    packer.finish();
  });
  if (const std::uint64_t values = sum(counted.values_); values != rows && values != 1) {
    array(name + ".runs", Type::int64, counted.runs_.size(), [&](const Packer::Output& output) {
      for (auto rest = std::as_bytes(std::span(counted.runs_)); !rest.empty();) {
        const std::size_t size = std::min(rest.size(), bytes_per_write);
        output(rest.first(size));
        rest = rest.subspan(size);
      }
    });
  }
  return rows;
}

void ColumnWriter::values(const std::string& name, Field::Type type, std::size_t rows,
                          const std::function<Value(std::size_t)>& value_in) {
  using enum Field::Type;
  const auto column = [&](const char* suffix, Type stored, const std::function<void(Packer&, const Value&)>& put) {
    numbers(name + suffix, stored, [&](Packer& packer) {
      for (std::size_t row = 0; row < rows; ++row) put(packer, value_in(row));
    });
  };
  if (type >= text) {
    column(".sizes", Type::int64, [&](Packer& packer, const Value& value) {
      packer.put(static_cast<std::int64_t>(type == text ? value.text().size() : value.size()));
    });
  }
  if (type == texts) {
    column(".lengths", Type::int64, [](Packer& packer, const Value& value) {
      for (const std::string& element : value.texts()) packer.put(std::ssize(element));
    });
  }
  column("", stored_type(type), [&](Packer& packer, const Value& value) { put_contents(packer, type, value); });
}

void ColumnWriter::finish(Dictionary manifest) {
  manifest.set("arrays", names_);
  on_writer([&] { writer_.finish(manifest); });
  fail_together(communicator_, error_);
}

void fail_together(Communicator* communicator, const std::exception_ptr& error) {
  std::string mine;
  try {
    if (error) std::rethrow_exception(error);
  } catch (const std::exception& cause) {
    mine = join("rank ", communicator ? communicator->rank() : 0, " failed: ", cause.what(), "\n");
  }
  std::vector<char> all;
  if (communicator && communicator->size() > 1) all = gather_from_ranks<char>(*communicator, mine);
  if (error) std::rethrow_exception(error);
  if (!all.empty()) throw IOError(std::string(all.begin(), std::find(all.begin(), all.end(), '\n')));
}

}  // namespace nestling::checkpoint
