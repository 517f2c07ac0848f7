#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace nestling {

/// NEST's verbosity levels.
enum class Severity : std::uint8_t {
  all = 0,
  debug = 5,
  status = 7,
  info = 10,
  progress = 15,
  deprecated = 18,
  warning = 20,
  error = 30,
  fatal = 40,
  quiet = 100,
};

/// Where a kernel's text goes. Both are called on the thread that called the kernel.
struct Console {
  std::function<void(Severity, std::string_view)> message;
  /// Lines of recorders with `record_to = "screen"`.
  std::function<void(std::string_view)> print;
};

}  // namespace nestling
