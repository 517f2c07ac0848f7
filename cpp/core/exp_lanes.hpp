#pragma once

#include <cstddef>
#include <xsimd/xsimd.hpp>

namespace nestling::detail {

// Flattened and local, so that the file built with -mavx2 exports no inline function that others could link to.
template <class Architecture>
__attribute__((flatten)) static void exp_in_place(double* values, std::size_t count) {
  using Batch = xsimd::batch<double, Architecture>;
  for (std::size_t i = 0; i < count; i += 2 * Batch::size) {
    const Batch first = xsimd::exp(Batch::load_unaligned(values + i));
    const Batch second = xsimd::exp(Batch::load_unaligned(values + i + Batch::size));
    first.store_unaligned(values + i);
    second.store_unaligned(values + i + Batch::size);
  }
}

}  // namespace nestling::detail
