#pragma once

#include <nestling/neurons/model.hpp>

/// A model as a field table and a step: it runs as fast as the built-in ones.
struct Quadratic {
  static constexpr const char* summary = "Quadratic integrate-and-fire neuron, integrated by Euler's method.";
  static constexpr auto inputs = nestling::Inputs::summed;

  struct Parameters {
    double tau, drive, v_peak, v_reset;
  };
  template <class Real>
  struct State {
    Real v;
  };
  template <class Real>
  struct Constants {
    Real rate, drive, v_peak, v_reset;
  };

  static nestling::FieldTable fields() {
    using namespace nestling;
    using nestling::finite;  // The C library has a function of that name.
    return {
        parameter("tau", &Parameters::tau, 10.0, "ms", positive, "Time constant"),
        parameter("drive", &Parameters::drive, 0.0, "", finite, "Constant input"),
        parameter("v_peak", &Parameters::v_peak, 10.0, "", finite, "Where a spike is cut off"),
        parameter("v_reset", &Parameters::v_reset, -10.0, "", finite, "Potential after a spike"),
        state("v", &State<double>::v, -10.0, "", finite, "Potential").recordable(),
    };
  }

  static void validate(const Parameters& p) { nestling::require_below("v_reset", p.v_reset, "v_peak", p.v_peak); }

  static Constants<double> derive(const Parameters& p, nestling::TimeGrid grid) {
    return {grid.resolution() / p.tau, p.drive, p.v_peak, p.v_reset};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const nestling::Io<Quadratic, Real>& io) {
    const Real v = s.v + k.rate * (s.v * s.v + k.drive + io.current()) + io.spikes();
    const auto fires = v >= k.v_peak;
    s.v = select(fires, k.v_reset, v);
    io.fire(fires);
  }
};
