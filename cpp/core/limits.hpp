#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

/// What a kernel refuses to go beyond. Each is far above real use.
namespace nestling::limits {

inline constexpr std::int64_t nodes = 2'000'000'000;
inline constexpr std::int64_t threads = 1024;
inline constexpr std::int64_t delay_steps = 100'000'000;
/// Of one `connect` call onto one block of targets, and so of one neuron's in- or out-degree.
inline constexpr std::int64_t synapses_per_projection = 4'000'000'000;
/// Expected spikes of one Poisson source in one step.
inline constexpr double spikes_per_step = 1e9;
inline constexpr int parameter_depth = 2000;
/// Operations that one draw of a `Parameter` may take.
inline constexpr double parameter_cost = 1e8;

/// Throws KernelException, naming `purpose`, if the process cannot get `bytes` more memory.
/// Asking first matters because Linux grants an allocation and kills the process when it is used.
void require_memory(double bytes, std::string_view purpose);

}  // namespace nestling::limits
