#include <utility>

#include "nestling/devices/recorder.hpp"

namespace nestling {
namespace {

struct Settings : RecorderSettings {
  Integers senders, targets;
};

bool admits(const Integers& nodes, NodeId node) { return nodes.empty() || std::ranges::binary_search(nodes, node); }

class WeightRecorder final : public BasicDevice<WeightRecorder, Settings, Recorder> {
 public:
  static constexpr auto summary = "Records the weight with which each spike passes a synapse of a model that names it.";

  static FieldTable table() {
    return RecorderSettings::fields() +
           FieldTable{
               parameter("senders", &Settings::senders, Integers{}, "Record only from these nodes; all if empty"),
               parameter("targets", &Settings::targets, Integers{}, "Record only onto these nodes; all if empty"),
           };
  }

  void validate(Settings& next, const Update& update) const {
    for (const auto& [key, nodes] : {std::pair{"senders", &next.senders}, {"targets", &next.targets}}) {
      if (!update.changes(key)) continue;
      std::ranges::sort(*nodes);
      for (const std::int64_t node : *nodes) {
        if (node < 1 || std::cmp_greater(node, std::max<std::size_t>(update.environment.network_size, id))) {
          throw UnknownNode(key, " must hold existing nodes, got ", node);
        }
      }
    }
  }

  Value get(const Field& field, const Environment& environment) const override {
    if (!is_node_list(field)) return BasicDevice::get(field, environment);
    const Integers& nodes = field.name == "senders" ? settings_.senders : settings_.targets;
    return NodeIds(nodes.begin(), nodes.end());
  }

  bool records_weights() const override { return true; }

  void observe(std::span<const Transit> transits, const Environment& environment) override {
    for (const Transit& transit : transits) {
      if (!active_.contains(transit.step)) continue;
      if (!admits(settings_.senders, transit.sender) || !admits(settings_.targets, transit.target)) continue;
      held.make_room(1);
      held.senders.push_back(transit.sender);
      held.times.push_back(environment.grid.to_ms(transit.step + 1));
      held.columns[weights].push_back(transit.weight);
      held.columns[targets].push_back(transit.target);
      held.columns[receptors].push_back(transit.receptor);
      held.columns[ports].push_back(transit.port);
    }
  }

 private:
  enum Column : std::uint8_t { weights, targets, receptors, ports };

  static bool is_node_list(const Field& field) { return field.name == "senders" || field.name == "targets"; }

  std::vector<EventColumn> columns() const override {
    return {{"weights"}, {"targets", true}, {"receptors", true}, {"ports", true}};
  }
  NodeId host(std::size_t row) const override { return static_cast<NodeId>(held.columns[targets][row]); }
  bool shows(const Field& field) const override {
    return BasicDevice::shows(field) && (id != 0 || !is_node_list(field));
  }
};

const BuiltinDevice registration{"weight_recorder", define_device<WeightRecorder>};

}  // namespace
}  // namespace nestling
