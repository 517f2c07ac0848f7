#include "nestling/neurons/propagators.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace nestling {
namespace {

/// The step in units of `tau`. The cap is far beyond all decay, and keeps differences finite.
double relative_step(double h, double tau) { return std::min(h / tau, 1e100); }

/// The integral of `exp(-a u - b (1 - u))` for `u` from 0 to 1.
double overlap(double a, double b) {
  const double gap = std::abs(a - b);
  return std::exp(-std::min(a, b)) * (gap == 0 ? 1.0 : -std::expm1(-gap) / gap);
}

/// The integral of `u exp(-a u - b (1 - u))`. Its closed form cancels as `a` approaches `b`; its series does not.
double ramp_overlap(double a, double b) {
  const double gap = a - b;
  if (std::abs(gap) > 1) return (std::exp(-b) - std::exp(-a) * (1 + gap)) / (gap * gap);
  double sum = 0;
  double term = 1;
  for (int n = 0; std::abs(term) > 1e-18; ++n) {
    sum += term / (n + 2);
    term *= -gap / (n + 1);
  }
  return std::exp(-b) * sum;
}

}  // namespace

double Leak::decay() const { return std::exp(-h / tau_m); }

double Leak::gain_as_delta() const {
  const double lost = 1 - decay();
  return lost == 0 ? h / C_m : 1 / C_m * lost * tau_m;
}

double Leak::gain_as_exp() const {
  const double lost = 1 - decay();
  return lost == 0 ? h / C_m : tau_m / C_m * lost;
}

double Leak::gain_as_alpha() const { return decay() == 1 ? h / C_m : -tau_m / C_m * std::expm1(-h / tau_m); }

ExpCurrent<double> exp_current(double tau_syn, Leak leak) {
  const double synaptic = relative_step(leak.h, tau_syn);
  return {.decay = std::exp(-synaptic),
          .gain = leak.h / leak.C_m * overlap(synaptic, relative_step(leak.h, leak.tau_m))};
}

AlphaCurrent<double> alpha_current(double tau_syn, Leak leak) {
  const auto [decay, gain] = exp_current(tau_syn, leak);
  const double ramp = ramp_overlap(relative_step(leak.h, tau_syn), relative_step(leak.h, leak.tau_m));
  return {.decay = decay,
          .gain = gain,
          .rise_to_current = leak.h * decay,
          .rise_gain = leak.h * leak.h / leak.C_m * ramp,
          .rise_per_weight = std::numbers::e / tau_syn};
}

}  // namespace nestling
