#pragma once

#include <functional>

#include "nestling/kernel/state.hpp"

namespace nestling {

/// A node, or a model's defaults, wherever it is stored. A neuron of another rank has neither pool nor device.
struct NodeRef {
  static NodeRef to_node(const Network& network, NodeId id);
  static NodeRef to_defaults(const Network& network, std::uint32_t model);

  /// The key's field in the model, or null.
  const Field* find(std::string_view key) const;
  std::vector<std::string_view> keys() const;
  /// The keys that say what and where a node is.
  std::optional<Value> identity(std::string_view key) const;
  Dictionary status() const;

  const Network* network;
  NodeId id;  ///< 0 for defaults.
  std::uint32_t model_index;
  const NodeModel* model;
  Pool* pool;
  std::size_t index;
  Device* device;
};

/// Changes to nodes that take effect together on `commit`, or not at all.
class NodeEdit {
 public:
  explicit NodeEdit(Kernel::State& state) : state_(state) {}
  NodeEdit(const NodeEdit&) = delete;
  NodeEdit& operator=(const NodeEdit&) = delete;
  ~NodeEdit();

  NodeIds create(std::uint32_t model, std::int64_t count);
  /// Sets `values` on a node that is at `position` among the `count` nodes that they are meant for.
  /// A `count` of 0 means that they are for this node alone, and so hold no list of a value for each.
  void set(const NodeRef& node, const Dictionary& values, std::size_t position, std::size_t count);
  void commit();

 private:
  /// A key that is resolved once for all the nodes of a model.
  struct Key {
    const std::string* name;
    const Value* given;
    const Field* field;  ///< Null for a key of identity.
    bool is_per_node;
    Value own;
  };

  void resolve(const NodeRef& node, const Dictionary& values, std::size_t count);
  const Value* value_for(Key& key, const NodeRef& node, std::size_t position);
  void touch(Pool& pool);

  Kernel::State& state_;
  std::size_t nodes_before_ = state_.network.size();
  std::size_t devices_before_ = state_.network.devices.size();
  bool is_committed_ = false;
  std::vector<Pool*> pools_;
  std::vector<std::function<void()>> device_changes_;
  NodeIds changed_devices_;
  NodeIds drawn_for_;

  const Dictionary* resolved_values_ = nullptr;
  const NodeModel* resolved_model_ = nullptr;
  std::vector<Key> keys_;
  bool is_uniform_ = false;
  std::vector<const Pool*> given_uniform_;
  std::vector<Setting> settings_;
};

}  // namespace nestling
