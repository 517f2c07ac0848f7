#pragma once

#include <cstdint>

#include "nestling/core/buffer.hpp"

namespace nestling {

/// One number for each synapse of a projection, stored no more often than it differs.
struct Column {
  enum class Spread : std::uint8_t { shared, per_row, per_synapse };

  explicit Column(double value = 0) : shared(value) {}
  double at(std::size_t row, std::size_t synapse) const {
    return spread == Spread::shared ? shared : values[spread == Spread::per_row ? row : synapse];
  }
  bool is_shared() const { return spread == Spread::shared; }

  Spread spread = Spread::shared;
  double shared;
  Buffer<double> values;
};

}  // namespace nestling
