#include "nestling/core/time_grid.hpp"

#include <cmath>

#include "nestling/core/errors.hpp"

namespace nestling {
namespace {

bool is_bounded(double count) { return std::abs(count) < static_cast<double>(never); }

}  // namespace

TimeGrid TimeGrid::with_resolution(double ms, double tics_per_ms) {
  if (!(tics_per_ms >= 1.0) || !is_bounded(tics_per_ms)) {
    throw BadProperty("tics_per_ms must be at least 1 and finite, got ", tics_per_ms);
  }
  const double tics = ms * tics_per_ms;
  const double whole = std::round(tics);
  if (!(whole >= 1.0) || !is_bounded(whole * 1e6) || std::abs(tics - whole) > 1e-9 * whole) {
    throw BadProperty("resolution must be a positive multiple of the tic length ", 1.0 / tics_per_ms, " ms, got ", ms,
                      " ms");
  }
  return {tics_per_ms, static_cast<std::int64_t>(whole)};
}

Step TimeGrid::steps(double ms) const {
  const double tics = ms * tics_per_ms + 0.5;
  if (!is_bounded(tics)) return ms < 0 ? -never : never;
  const auto whole = static_cast<std::int64_t>(std::floor(tics));
  return whole / tics_per_step + (whole % tics_per_step > 0 ? 1 : 0);
}

Step TimeGrid::nearest_step(double ms) const {
  const double count = std::floor(ms * (1.0 / resolution()) + 0.5);
  if (!is_bounded(count)) return ms < 0 ? -never : never;
  return static_cast<Step>(count);
}

bool TimeGrid::on_grid(double ms) const {
  const double tics = ms * tics_per_ms + 0.5;
  return !is_bounded(tics) || static_cast<std::int64_t>(std::floor(tics)) % tics_per_step == 0;
}

}  // namespace nestling
