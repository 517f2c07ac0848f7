#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "nestling/core/dictionary.hpp"
#include "nestling/core/random.hpp"

namespace nestling {

/// Chooses pairs of nodes. It works in units, which are the targets or the sources, and draws the partners of each
/// from a stream of that unit's own. So a shard can build its share alone, and all agree on the result.
class Rule {
 public:
  /// Throws if the specification is bad or cannot be met. `call` numbers the `connect` calls of the kernel.
  static std::unique_ptr<Rule> make(const Dictionary& specification, NodeSpan sources, NodeSpan targets, Seed seed,
                                    std::uint64_t call);
  static Texts names();
  virtual ~Rule() = default;

  /// Sets `partners` to positions in `others`.
  virtual void draw(std::size_t unit, std::vector<std::uint32_t>& partners) const = 0;
  /// Where the value for the `nth` partner of a unit stands in an array of `array_size`.
  virtual std::size_t array_index(std::size_t /*unit*/, std::size_t /*nth*/, std::size_t /*partner*/) const {
    return 0;
  }

  std::string_view name;
  NodeSpan units;
  NodeSpan others;
  bool units_are_sources = false;
  bool allows_autapses = true;
  bool allows_multapses = true;
  /// Each synapse comes with a twin in the other direction.
  bool is_mirrored = false;
  /// The number of pairs, or an estimate that every rank agrees on.
  double expected = 0;
  /// Nothing if the rule takes no arrays of values.
  std::optional<std::size_t> array_size;
  Seed seed;
  std::uint64_t call = 0;

 protected:
  /// Reads the rule's own key, if it has one.
  virtual void configure(std::string_view key, const Value* value) = 0;
  RandomStream stream(std::size_t unit) const {
    return {seed, Purpose::connection_rule, call, static_cast<std::uint32_t>(unit)};
  }
  bool is_allowed(std::size_t unit, std::size_t partner) const {
    return allows_autapses || units[unit] != others[partner];
  }
};

}  // namespace nestling
