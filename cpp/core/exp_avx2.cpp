// The one file that is built with -mavx2. It must include nothing else and define nothing else.
#if defined(__AVX2__)
#include "nestling/core/exp_lanes.hpp"

namespace nestling::detail {

void exp_avx2(double* values, std::size_t count) { exp_in_place<xsimd::avx2>(values, count); }

}  // namespace nestling::detail
#endif
