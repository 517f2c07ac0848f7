#pragma once

// An excitatory and an inhibitory synaptic variable that the adaptive solver integrates along with the membrane.

#include "nestling/neurons/ode_model.hpp"

namespace nestling {

/// The time course of the response to one spike. The value is the number of variables that it takes.
enum class Response : std::uint8_t { exponential = 1, alpha = 2 };

enum class Coupling : std::uint8_t {
  current,         ///< Both currents are positive, and the inhibitory one is subtracted.
  signed_current,  ///< The inhibitory current is negative. Neither is a status key.
  conductance,
};

/// The first base of a model's parameters.
struct SynapseParameters {
  double tau_syn_ex, tau_syn_in, E_ex, E_in;
};

/// `first` is the index in `y` of the first synaptic variable, and `range` what the two responses may be set to.
FieldTable synapse_fields(Response response, Coupling coupling, int first, Range range);

/// Its variables are the two responses and then, for alpha functions, what drives each.
template <Response response, Coupling coupling>
struct OdeSynapses {
  static constexpr Inputs inputs = Inputs::by_sign;
  static constexpr int dimension = 2 * static_cast<int>(response);

  template <class Real>
  struct Constants {
    Real minus_tau[2], jump[2], reversal[2];
  };

  static FieldTable fields(int first, Range range) { return synapse_fields(response, coupling, first, range); }

  static Constants<double> derive(const SynapseParameters& p) {
    // An alpha function peaks at the weight.
    const auto jump = [](double tau) { return response == Response::alpha ? std::numbers::e / tau : 1.0; };
    const double sign = coupling == Coupling::signed_current ? 1.0 : -1.0;
    return {.minus_tau = {-p.tau_syn_ex, -p.tau_syn_in},
            .jump = {jump(p.tau_syn_ex), sign * jump(p.tau_syn_in)},
            .reversal = {p.E_ex, p.E_in}};
  }

  /// `others` plus the current that the synapses drive into a membrane at potential `V`.
  template <class Real>
  static Real add_current(const Real& others, const Real* y, const Constants<Real>& k, const Real& V) {
    if constexpr (coupling == Coupling::conductance) {
      return others - y[0] * (V - k.reversal[0]) - y[1] * (V - k.reversal[1]);
    } else {
      return coupling == Coupling::current ? others + y[0] - y[1] : others + y[0] + y[1];
    }
  }

  template <class Real>
  static void slopes(const Real* y, const Constants<Real>& k, Real* slopes) {
#pragma GCC unroll 4
    for (int i = 0; i < dimension; ++i) {
      const Real decay = y[i] / k.minus_tau[i % 2];
      slopes[i] = i + 2 < dimension ? decay + y[i + 2] : decay;
    }
  }

  template <class Real>
  static void receive(Real* y, const Constants<Real>& k, const auto& io) {
    // What has all but decayed would otherwise linger among the subnormal numbers, on which processors are slow.
    for (int i = 0; i < dimension; ++i) y[i] = select(abs(y[i]) < 1e-280, 0.0, y[i]);
    for (int sign = 0; sign < 2; ++sign) y[dimension - 2 + sign] += io.spikes(sign) * k.jump[sign];
  }
};

}  // namespace nestling
