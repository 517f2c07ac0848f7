#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "nestling/core/connection_id.hpp"
#include "nestling/core/dictionary.hpp"
#include "nestling/core/errors.hpp"
#include "nestling/core/messages.hpp"
#include "nestling/core/recording.hpp"
#include "nestling/kernel/communicator.hpp"

namespace nestling {

struct NeuronDefinition;
struct NodeDefinition;
class SnapshotReader;
class SnapshotWriter;

/// A network and its clock. Kernels share nothing, but each takes one call at a time.
/// Names, keys and units are NEST's. A call that throws an `Error` has changed nothing, unless it was simulating.
class Kernel {
 public:
  /// With a communicator, this kernel holds its rank's share of the network.
  explicit Kernel(std::shared_ptr<Communicator> communicator = nullptr);
  Kernel(Kernel&&) noexcept;
  Kernel& operator=(Kernel&&) noexcept;
  ~Kernel();

  /// Drops the network, copied models, defaults and settings. The console and the callback stay.
  void reset();
  void set_console(Console console);
  /// `keep_going(model time in ms)` is called on the caller's thread many times a second during long calls.
  /// If it returns false, the call throws `Interrupted`: `simulate` at a step boundary, `connect` undone.
  void set_progress_callback(std::function<bool(double)> keep_going);

  Dictionary get_kernel_status() const;
  Value get_kernel_status(std::string_view key) const;
  void set_kernel_status(const Dictionary& values);

  // Models of nodes and of synapses.
  Dictionary get_defaults(std::string_view model) const;
  void set_defaults(std::string_view model, const Dictionary& values);
  void copy_model(std::string_view existing, std::string_view name, const Dictionary& values = {});
  // Your own neuron models, until `reset`: from `define<Model>(name)`, `define_node<Subclass>(name)` or a module.
  void register_model(const NeuronDefinition& model);
  void register_model(const NodeDefinition& model);
  /// Loads the shared library of that name or path, which has a `NESTLING_MODULE`. Only while there are no nodes.
  void install(std::string_view module);
  /// The model's "summary", and its "fields": the "unit" and "doc" of each status key and recordable.
  Dictionary describe(std::string_view model) const;

  // Nodes. A `Parameter` is drawn for each node. A list gives one value to each node, unless the key itself
  // takes a list; then a list of lists does.
  NodeIds create(std::string_view model, std::int64_t count = 1, const Dictionary& values = {});
  NodeIds create_each(std::string_view model, std::span<const Dictionary> values);
  void set(NodeSpan nodes, const Dictionary& values);
  void set_each(NodeSpan nodes, std::span<const Dictionary> values);
  /// A list with an element for each node: `Reals` if all are real, else `Values`. Nodes of other ranks give none.
  Value get(NodeSpan nodes, std::string_view key) const;
  Dictionary get_status(NodeId node) const;
  Recording events(NodeId recorder) const;
  /// The nodes created so far have the ids 1 to `size()`.
  std::size_t size() const;
  /// The next value of `parameter`, from a stream of its own.
  double draw(const Parameter& parameter);

  // Connections. `rule` has the key "rule" (default "all_to_all") and that rule's keys. `synapse` has
  // "synapse_model" (default "static_synapse") and, for its keys, a number, a `Parameter`, or a flat list
  // in the row-major order of NEST's array for that rule.
  void connect(NodeSpan sources, NodeSpan targets, const Dictionary& rule = {}, const Dictionary& synapse = {});
  /// Gives each chosen pair one synapse of each kind.
  void connect_collocated(NodeSpan sources, NodeSpan targets, const Dictionary& rule,
                          std::span<const Dictionary> synapses);
  /// This rank's connections, ordered as in NEST on one thread: by model, kind of node, source and creation.
  std::vector<ConnectionId> get_connections(const ConnectionFilter& filter = {});
  /// A list with an element for each connection: `Reals`, `Integers` or `Texts`, or `Values` with none where a
  /// synapse lacks the key. Throws KeyError if all lack it.
  Value get(std::span<const ConnectionId> connections, std::string_view key) const;
  Dictionary get_status(ConnectionId connection) const;
  /// Each value is a number, a `Parameter`, or a list with an element for each connection.
  void set(std::span<const ConnectionId> connections, const Dictionary& values);
  void set_each(std::span<const ConnectionId> connections, std::span<const Dictionary> values);
  void disconnect(std::span<const ConnectionId> connections);
  /// Removes one synapse of the model from each pair, by the rule "one_to_one" or "all_to_all".
  void disconnect(NodeSpan sources, NodeSpan targets, const Dictionary& rule = {}, const Dictionary& synapse = {});

  void simulate(double ms);
  // NEST's three-part form of `simulate`. Here changes between runs take effect.
  void prepare();
  void run(double ms);
  void cleanup();
  /// Waits for the other ranks. Throws if one of them is doing anything but the same `activity`.
  void synchronize(std::string_view activity = "synchronizing");

  /// Begins a new trial. Neurons and synapses keep their parameters and weights, and return to the state in which
  /// they were first simulated. Spikes in flight and events in memory are dropped. With `time`, the clock returns to
  /// 0, and the times that it passes again have fresh noise.
  void reset_network(bool time = false);

  // Checkpoints; see snapshot.hpp. Every rank makes these calls together.
  /// Gives all that the simulation needs to go on, and does not change how it does. Only rank 0's writer is used.
  void save(SnapshotWriter& writer);
  /// Replaces the network and the settings, or throws and changes nothing. Every rank reads the whole snapshot.
  /// The numbers of threads and ranks, the verbosity and your own models stay as they are in this kernel.
  void load(SnapshotReader& reader);

  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace nestling
