#pragma once

#include <cmath>
#include <numbers>

#include "nestling/devices/generator.hpp"

namespace nestling {

struct SinusoidSettings : GeneratorSettings {
  double frequency, phase;

  static FieldTable fields(std::string_view unit) {
    constexpr Range moderate{-1e100, 1e100, false, "between -1e100 and 1e100"};  // Keeps the angle finite.
    return GeneratorSettings::fields() +
           FieldTable{
               parameter("frequency", &SinusoidSettings::frequency, 0.0, "Hz", moderate, "Frequency of the sine"),
               parameter("phase", &SinusoidSettings::phase, 0.0, "deg", moderate, "Phase of the sine at time 0"),
               reading("y_0", Field::Type::real, unit, "Cosine part of the oscillator"),
               reading("y_1", Field::Type::real, unit, "Sine part of the oscillator"),
           };
  }

  double angle(double ms) const { return 2 * std::numbers::pi * (frequency * ms / 1000 + phase / 360); }

  /// The value of `y_0` or `y_1`.
  double part(const Field& field, double amplitude, double ms) const {
    if (!was_simulated) return 0;
    return amplitude * (field.name == "y_0" ? std::cos(angle(ms)) : std::sin(angle(ms)));
  }
};

}  // namespace nestling
