#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "nestling/core/types.hpp"

namespace nestling {

/// A view of a recorder's events, ordered by time and then by sender. The next change to the kernel ends it.
struct Recording {
  NodeSpan senders;
  std::span<const double> times;  ///< ms
  /// Further columns, such as a multimeter's `V_m`.
  std::vector<std::pair<std::string, std::span<const double>>> columns;
};

}  // namespace nestling
