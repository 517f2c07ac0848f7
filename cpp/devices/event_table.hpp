#pragma once

#include <string>
#include <vector>

#include "nestling/core/buffer.hpp"
#include "nestling/core/types.hpp"

namespace nestling {

/// What a recorder stores with each event, beside its sender and time.
struct EventColumn {
  std::string name;
  bool is_integer = false;
};

/// A recorder's events, in order of time and then of sender.
struct EventTable {
  Buffer<NodeId> senders;
  Buffer<double> times;  ///< ms
  std::vector<Buffer<double>> columns;

  std::size_t size() const { return senders.size(); }
  /// After this, appending `rows` to every column cannot fail. Throws if memory is short.
  void make_room(std::size_t rows);
  void erase(std::size_t first, std::size_t last);
};

/// How events are written as lines of text.
struct LineFormat {
  std::vector<EventColumn> columns;
  double resolution;
  int precision;
  bool time_in_steps;

  static constexpr int highest_precision = 100;

  std::string header() const;
  void append_line(std::string& text, const EventTable& events, std::size_t row) const;
};

}  // namespace nestling
