#include "nestling/core/lanes.hpp"

#include <cstdlib>
#include <string_view>

#include "nestling/core/errors.hpp"
#include "nestling/core/exp_lanes.hpp"

namespace nestling {
namespace {

#if defined(__x86_64__)
constexpr const char* baseline_name = "sse2";
bool has_avx2() { return __builtin_cpu_supports("avx2"); }
bool has_avx512() {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
         __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
}
#else
constexpr const char* baseline_name = "neon";
bool has_avx2() { return false; }
bool has_avx512() { return false; }
#endif

std::string_view wanted_set() {
  const char* variable = std::getenv("NESTLING_SIMD");
  return variable ? variable : "";
}

InstructionSet choose_instruction_set() {
  const std::string_view wanted = wanted_set();
  if (wanted == "baseline" || wanted == baseline_name) return InstructionSet::baseline;
  if (!wanted.empty() && wanted != "avx2") {
    throw KernelException("NESTLING_SIMD must be baseline, ", baseline_name, " or avx2, got ", quoted(wanted));
  }
  return has_avx2() ? InstructionSet::avx2 : InstructionSet::baseline;
}

}  // namespace

InstructionSet instruction_set() {
  static const InstructionSet chosen = choose_instruction_set();
  return chosen;
}

bool detail::uses_avx512() {
  static const bool chosen = instruction_set() == InstructionSet::avx2 && wanted_set().empty() && has_avx512();
  return chosen;
}

const char* instruction_set_name() { return instruction_set() == InstructionSet::avx2 ? "avx2" : baseline_name; }

void detail::exp_baseline(double* values, std::size_t count) {
#if defined(__x86_64__)
  exp_in_place<xsimd::sse2>(values, count);
#else
  exp_in_place<xsimd::neon64>(values, count);
#endif
}

}  // namespace nestling
