#include <algorithm>

#include "nestling/synapses/short_term_rule.hpp"

namespace nestling {
namespace {

/// Resources cycle from recovered (x) to active (y) to inactive, after Tsodyks, Uziel and Markram (2000).
struct Tsodyks {
  using Rule = ShortTermRule;
  double weight, U, tau_psc, tau_rec, tau_fac, x, y, u, t_lastspike;

  static FieldTable fields() {
    using S = Tsodyks;
    return {
        weight_field(),
        parameter("U", &S::U, 0.5, "", unit_interval, "Share of its distance to 1 by which u rises at a spike"),
        parameter("tau_psc", &S::tau_psc, 3.0, "ms", positive_or_infinite, "Time constant of inactivation"),
        parameter("tau_rec", &S::tau_rec, 800.0, "ms", positive_or_infinite, "Time constant of recovery"),
        parameter("tau_fac", &S::tau_fac, 0.0, "ms", non_negative_or_infinite, "Time constant of facilitation"),
        state("x", &S::x, 1.0, "", finite, "Recovered share of the resources"),
        state("y", &S::y, 0.0, "", finite, "Active share of the resources"),
        state("u", &S::u, 0.0, "", unit_interval, "Share of the recovered resources that the last spike used"),
        last_spike_field(&S::t_lastspike, 0.0),
    };
  }

  void validate() const {
    constexpr double rounding = 1e-14;  // The dynamics themselves can leave the sum a hair above 1.
    if (x + y > 1.0 + rounding) throw BadProperty("x + y must not exceed 1, got ", x, " and ", y);
  }

  double release(double elapsed) {
    const double stays_active = decay(elapsed, tau_psc);
    const double stays_inactive = decay(elapsed, tau_rec);
    const double recovers = 1.0 - stays_inactive;
    x += (recovers - lag(elapsed, stays_active, stays_inactive)) * y + recovers * (1.0 - x - y);
    y *= stays_active;
    u *= decay(elapsed, tau_fac);
    u += U * (1.0 - u);
    const double released = u * x;
    x -= released;
    y += released;
    return released;
  }

  /// By how much the active resources lag behind the inactive ones in recovering.
  double lag(double elapsed, double stays_active, double stays_inactive) const {
    const double mismatch = tau_rec / tau_psc - 1.0;
    if (std::abs(mismatch) > 0.1) return (stays_inactive - stays_active) / mismatch;
    // The same, in a form that keeps its digits as the two time constants meet.
    const double slower = std::max(stays_active, stays_inactive);
    if (slower == 0.0) return 0.0;
    const double gap = std::abs(elapsed / tau_psc - elapsed / tau_rec);
    return slower * (elapsed / tau_rec) * (gap == 0.0 ? 1.0 : -std::expm1(-gap) / gap);
  }
};

const BuiltinSynapse individual{
    "tsodyks_synapse", [](std::string_view name) {
      return define_synapse<Tsodyks>(
          name, "Short-term depression and facilitation, after Tsodyks, Uziel and Markram (2000).");
    }};
const BuiltinSynapse homogeneous{
    "tsodyks_synapse_hom", [](std::string_view name) {
      return without_sizeof(with_common(
          define_synapse<Tsodyks>(name, "A tsodyks_synapse whose weight and parameters are the model's defaults."),
          {"weight", "U", "tau_psc", "tau_rec", "tau_fac"}));
    }};

}  // namespace
}  // namespace nestling
