#pragma once

#include <concepts>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "nestling/core/errors.hpp"
#include "nestling/core/random.hpp"
#include "nestling/core/time_grid.hpp"
#include "nestling/node_api/events.hpp"

namespace nestling {

/// What a kernel, or whoever stands in for one, tells a node.
struct NodeContext {
  TimeGrid grid;
  Seed seed;
  NodeId id = 1;   ///< Nodes with the same seed and id draw the same random numbers.
  Step start = 0;  ///< The first step of the next `update`.
};

/// One neuron that takes its input event by event, after NEST's class of that name.
class Node {
 public:
  virtual ~Node();

  /// Adds the parameters and the state to `status`. Under "recordables" it lists the keys that can be recorded.
  virtual void get_status(Dictionary& status) const = 0;
  Dictionary status() const;
  virtual void set_status(const Dictionary& values) = 0;

  /// Derives what `update` needs from the parameters and the grid.
  virtual void pre_run_hook() {}
  /// Takes the steps from `origin + from` up to, but without, `origin + to`.
  virtual void update(Step origin, Step from, Step to) = 0;

  /// Whether the node takes `Signal::spikes` or `Signal::current` at that receptor. By default, spikes at receptor 0.
  virtual bool accepts(Signal signal, std::int64_t receptor) const;
  // An event comes before the step in which it acts. These two throw IllegalConnection unless overridden.
  virtual void handle(const SpikeEvent& event);
  virtual void handle(const CurrentEvent& event);

  /// Starts sampling.
  void connect_logging_device(const DataLoggingRequest& request);
  /// The samples taken since the request was connected or last handled.
  virtual DataLoggingReply handle(const DataLoggingRequest& request);
  Texts recordables() const;
  /// The value of a recordable. By default it is looked up in the status, which is slow.
  virtual double sample(std::string_view recordable) const;

  /// The spikes sent since the last call.
  std::vector<SpikeEvent> take_spikes();

  const NodeContext& context() const { return context_; }
  virtual void set_context(const NodeContext& context);

 protected:
  Node();
  Node(const Node&);
  Node& operator=(const Node&);

  /// Fires once during `step`.
  void send_spike(Step step);
  /// To be called at the end of each step, if the node is to answer a `DataLoggingRequest`.
  void record_data(Step step);
  /// Random numbers for one step of this node. Calls in the same step give the same stream.
  RandomStream random(Step step) const;

 private:
  struct Log {
    DataLoggingRequest request;
    Step interval;
    Step offset;
    DataLoggingReply samples;
  };
  Log* find_log(const DataLoggingRequest& request);

  NodeContext context_;
  std::vector<Log> logs_;
  std::vector<SpikeEvent> sent_;
};

/// A subclass of `Node` with its type erased, for `Kernel::register_model`.
struct NodeDefinition {
  std::string name;
  /// A copy of `node`, or a node with the defaults for null.
  std::unique_ptr<Node> (*copy)(const Node* node) = nullptr;
};

template <std::derived_from<Node> Model>
NodeDefinition define_node(std::string_view name) {
  return {std::string(name), [](const Node* node) -> std::unique_ptr<Node> {
            return node ? std::make_unique<Model>(static_cast<const Model&>(*node)) : std::make_unique<Model>();
          }};
}

}  // namespace nestling
