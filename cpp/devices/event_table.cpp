#include "nestling/devices/event_table.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "nestling/core/limits.hpp"

namespace nestling {
namespace {

template <class Number, class... Format>
void append_number(std::string& text, Number number, Format... format) {
  char digits[std::numeric_limits<double>::max_exponent10 + LineFormat::highest_precision + 4];
  text.append(digits, std::to_chars(digits, std::end(digits), number, format...).ptr);
}

}  // namespace

void EventTable::make_room(std::size_t rows) {
  if (size() + rows <= senders.capacity()) return;
  const std::size_t capacity = std::max(size() + rows, 2 * size());
  const std::size_t row_bytes = sizeof(NodeId) + sizeof(double) * (1 + columns.size());
  limits::require_memory(static_cast<double>(capacity) * static_cast<double>(row_bytes), "recorded events");
  times.reserve(capacity);
  for (auto& column : columns) column.reserve(capacity);
  senders.reserve(capacity);
}

void EventTable::erase(std::size_t first, std::size_t last) {
  const auto erase_from = [&](auto& column) {
    column.erase(column.begin() + static_cast<std::ptrdiff_t>(first),
                 column.begin() + static_cast<std::ptrdiff_t>(last));
  };
  erase_from(senders);
  erase_from(times);
  for (auto& column : columns) erase_from(column);
}

std::string LineFormat::header() const {
  // Readers of NEST's files skip these two lines, or look for them.
  std::string text = "# NEST version: 3.10.0\n# RecordingBackendASCII version: 2\n";
  text += time_in_steps ? "sender\ttime_step\ttime_offset" : "sender\ttime_ms";
  for (const EventColumn& column : columns) text += '\t' + column.name;
  return text + '\n';
}

void LineFormat::append_line(std::string& text, const EventTable& events, std::size_t row) const {
  const auto append = [&](double value, bool is_integer) {
    text += '\t';
    if (is_integer) return append_number(text, std::llround(value));
    append_number(text, value, std::chars_format::fixed, precision);
  };
  append_number(text, events.senders[row]);
  if (time_in_steps) append(events.times[row] / resolution, true);
  append(time_in_steps ? 0.0 : events.times[row], false);
  for (std::size_t i = 0; i < columns.size(); ++i) append(events.columns[i][row], columns[i].is_integer);
  text += '\n';
}

}  // namespace nestling
