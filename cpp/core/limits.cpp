#include "nestling/core/limits.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

#include "nestling/core/errors.hpp"
#include "nestling/core/types.hpp"

namespace nestling::limits {
namespace {

/// The number that follows `label` in a file of the kernel, or that opens the file if there is no label.
double number_in(const char* path, std::string_view label, double otherwise) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  for (std::string word; !label.empty() && file >> word && word != label;) {
  }
  double number = 0;
  return file >> number ? number : otherwise;
}

double available_bytes() {
  constexpr double kilobyte = 1024;
  double bytes =
      kilobyte * (number_in("/proc/meminfo", "MemAvailable:", infinity) + number_in("/proc/meminfo", "SwapFree:", 0));
  bytes = std::min(
      bytes, number_in("/sys/fs/cgroup/memory.max", "", infinity) - number_in("/sys/fs/cgroup/memory.stat", "anon", 0));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes =
        std::min(bytes, static_cast<double>(limit.rlim_cur) - kilobyte * number_in("/proc/self/status", "VmSize:", 0));
  }
  return bytes;
}

}  // namespace

void require_memory(double bytes, std::string_view purpose) {
  constexpr double megabyte = 1 << 20;
  constexpr double not_worth_asking = 16 * megabyte;
  if (bytes < not_worth_asking) return;
  if (const double available = available_bytes(); !(bytes <= available)) {
    throw KernelException("not enough memory for ", purpose, ": about ", std::ceil(bytes / megabyte),
                          " MB are needed and ", std::floor(available / megabyte), " MB are available");
  }
}

}  // namespace nestling::limits
