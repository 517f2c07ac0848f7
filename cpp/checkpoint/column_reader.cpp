#include "nestling/checkpoint/column_reader.hpp"

#include <algorithm>
#include <cstring>

#include "nestling/core/limits.hpp"

namespace nestling::checkpoint {
namespace {

constexpr std::uint64_t bytes_per_read = 1 << 17;
/// Beyond any machine, and far from overflow.
constexpr std::int64_t most_rows = std::int64_t{1} << 56;

}  // namespace

void throw_outside(std::string_view name, std::int64_t value, std::int64_t low, std::int64_t high) {
  inconsistent(name, " must be from ", low, " to ", high, ", got ", value);
}

void Cursor::next_run() {
  if (next_run_ == runs_.size()) inconsistent(name_, " has too few rows");
  const std::int64_t run = runs_[next_run_++];
  is_repeat_ = run > 0;
  left_in_run_ = std::abs(run);
  if (is_repeat_) repeated_ = fetch();
}

std::int64_t Cursor::fetch() {
  if (used_ == buffer_.size()) [[unlikely]] {
    if (offset_ == end_) inconsistent(name_, " has too few values");
    reader_->poll();
    buffer_.resize(std::min(bytes_per_read, end_ - offset_));
    reader_->reader_.read(array_, offset_, buffer_);
    offset_ += buffer_.size();
    used_ = 0;
  }
  const std::byte* bytes = buffer_.data() + used_;
  used_ += width_;
  std::int64_t value = 0;
  // Each size is spelt out, so that the copy is one instruction.
  if (width_ == 4) {
    std::memcpy(&value, bytes, 4);
  } else if (width_ == 8) {
    std::memcpy(&value, bytes, 8);
  } else {
    std::memcpy(&value, bytes, 1);
  }
  return value;
}

std::int64_t ValueCursor::take(Cursor& cursor) { return taken_.emplace_back(cursor.integer()); }

std::string ValueCursor::text(std::int64_t length) {
  std::string text(static_cast<std::size_t>(length), '\0');
  for (char& c : text) c = static_cast<char>(take(contents_));
  return text;
}

Value ValueCursor::next() {
  std::swap(taken_, taken_before_);
  taken_.clear();
  const auto real = [&] { return std::bit_cast<double>(take(contents_)); };
  const auto list = [&]<class List>(List elements, const auto& element) {
    elements.resize(static_cast<std::size_t>(take(sizes_)));
    std::generate(elements.begin(), elements.end(), element);
    return Value(std::move(elements));
  };
  Value value;
  switch (type_) {
    case Field::Type::real:
      value = real();
      break;
    case Field::Type::integer:
      value = take(contents_);
      break;
    case Field::Type::flag:
      value = within(contents_.name(), take(contents_), 0, 1) == 1;
      break;
    case Field::Type::text:
      value = text(take(sizes_));
      break;
    case Field::Type::reals:
      value = list(Reals(), real);
      break;
    case Field::Type::integers:
      value = list(Integers(), [&] { return take(contents_); });
      break;
    case Field::Type::texts:
      value = list(Texts(), [&] { return text(take(lengths_)); });
  }
  repeats_ = taken_ == taken_before_;
  return value;
}

ColumnReader::ColumnReader(SnapshotReader& reader, const Texts& listed, std::function<void()> poll)
    : reader_(reader), poll_(std::move(poll)), arrays_(reader.list_arrays()), is_opened_(arrays_.size()) {
  for (std::size_t index = 0; index < arrays_.size(); ++index) {
    const ArrayInfo& array = arrays_[index];
    if (!indices_.emplace(array.name, index).second) inconsistent("there are two arrays ", quoted(array.name));
    if (array.size > most_rows) inconsistent(array.name, " claims to have ", array.size, " values");
  }
  for (const std::string& name : listed) {
    if (!indices_.contains(name)) inconsistent("the array ", quoted(name), " is missing");
  }
  if (listed.size() != arrays_.size()) {
    inconsistent("the manifest lists ", listed.size(), " arrays, but there are ", arrays_.size());
  }
}

Cursor ColumnReader::whole_array(const std::string& name, Type type) {
  const auto found = indices_.find(name);
  if (found == indices_.end()) inconsistent("the array ", quoted(name), " is missing");
  const ArrayInfo& array = arrays_[found->second];
  if (array.type != type) inconsistent(name, " has the wrong type of numbers");
  is_opened_[found->second] = true;
  Cursor cursor;
  cursor.reader_ = this;
  cursor.name_ = name;
  cursor.array_ = found->second;
  cursor.width_ = array.width();
  cursor.end_ = array.size * array.width();
  return cursor;
}

Cursor ColumnReader::numbers(const std::string& name, Type type, std::int64_t rows) {
  if (within(name + "'s number of rows", rows, 0, most_rows) == 0) {
    Cursor empty;
    empty.name_ = name;
    return empty;
  }
  Cursor cursor = whole_array(name, type);
  const auto size = static_cast<std::int64_t>(arrays_[cursor.array_].size);
  if (!indices_.contains(name + ".runs")) {
    if (size != rows && size != 1) inconsistent(name, " must have ", rows, " rows, got ", size);
    cursor.runs_ = {size == 1 ? rows : -rows};
    return cursor;
  }
  std::int64_t rows_left = rows, values = 0;
  Cursor runs = whole_array(name + ".runs", Type::int64);
  for (std::uint64_t i = 0; i < arrays_[runs.array_].size; ++i) {
    const std::int64_t run = runs.fetch();
    if (run == 0 || run > rows_left || run < -rows_left) inconsistent(runs.name_, " does not fit ", rows, " rows");
    rows_left -= std::abs(run);
    values += run > 0 ? 1 : -run;
    cursor.runs_.push_back(run);
  }
  if (rows_left != 0 || values != size) inconsistent(runs.name_, " does not fit ", rows, " rows and ", size, " values");
  return cursor;
}

std::int64_t ColumnReader::total(Cursor sizes, std::int64_t rows) {
  std::int64_t sum = 0, longest = 0;
  for (std::int64_t row = 0; row < rows; ++row) {
    const std::int64_t size = sizes.integer(0, most_rows - sum);
    sum += size;
    longest = std::max(longest, size);
  }
  // A list is copied a few times on its way into the network.
  constexpr double bytes_per_element = 64;
  limits::require_memory(static_cast<double>(longest) * bytes_per_element, sizes.name());
  return sum;
}

ValueCursor ColumnReader::values(const std::string& name, Field::Type type, std::int64_t rows) {
  using enum Field::Type;
  ValueCursor cursor;
  cursor.type_ = type;
  if (type >= text) {
    cursor.sizes_ = numbers(name + ".sizes", Type::int64, rows);
    rows = total(cursor.sizes_, rows);
  }
  if (type == texts) {
    cursor.lengths_ = numbers(name + ".lengths", Type::int64, rows);
    rows = total(cursor.lengths_, rows);
  }
  cursor.contents_ = numbers(name, stored_type(type), rows);
  return cursor;
}

void ColumnReader::require_all_opened() const {
  const auto unopened = std::find(is_opened_.begin(), is_opened_.end(), false);
  if (unopened == is_opened_.end()) return;
  inconsistent("nothing in the network corresponds to the array ", quoted(arrays_[unopened - is_opened_.begin()].name));
}

}  // namespace nestling::checkpoint
