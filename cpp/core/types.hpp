#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace nestling {

/// Nodes are numbered from 1 in order of creation.
using NodeId = std::uint32_t;
using NodeIds = std::vector<NodeId>;
using NodeSpan = std::span<const NodeId>;

/// Step `s` advances time from `s * resolution` to `(s + 1) * resolution`.
/// What happens in it is stamped with its end, `s + 1`.
using Step = std::int64_t;
inline constexpr Step never = std::numeric_limits<Step>::max() / 4;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
/// What NEST reports for an unbounded time or potential.
inline constexpr double largest = std::numeric_limits<double>::max();

/// A spike of `source` emitted during `step`. Targets sum their input in this order.
struct Spike {
  Step step;
  NodeId source;
  friend auto operator<=>(const Spike&, const Spike&) = default;
};

/// What a node sends along its connections.
enum class Signal : std::uint8_t {
  none,
  spikes,          ///< The same spikes to every target.
  private_spikes,  ///< Spikes drawn or weighted for each connection; static synapses only.
  current,
  probe,  ///< A multimeter's request for data.
};

}  // namespace nestling
