#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "nestling/core/types.hpp"

namespace nestling {

/// Names one synapse for as long as it exists, whatever else is connected or disconnected. Its parts are opaque.
struct ConnectionId {
  NodeId source;
  std::uint32_t shard;
  std::uint32_t projection;
  std::uint32_t serial;
  friend auto operator<=>(const ConnectionId&, const ConnectionId&) = default;
};

/// Selects connections. What is left unset matches all.
struct ConnectionFilter {
  std::optional<NodeIds> sources;
  std::optional<NodeIds> targets;
  std::optional<std::string> synapse_model;
  std::optional<std::int64_t> synapse_label;
};

}  // namespace nestling
