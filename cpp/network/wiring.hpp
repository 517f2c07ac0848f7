#pragma once

#include <functional>

#include "nestling/network/bulk_builder.hpp"

namespace nestling {

/// One `connect` call. Nothing of it shows in the network until `install`, and without that it is undone.
class Wiring {
 public:
  Wiring(Network& network, NodeSpan sources, NodeSpan targets, const Dictionary& rule,
         std::span<const Dictionary> synapses);
  Wiring(const Wiring&) = delete;
  Wiring& operator=(const Wiring&) = delete;
  ~Wiring();

  /// Draws and checks every synapse. `poll` is called now and then, and may throw to stop the work.
  void build(const std::function<void()>& poll);
  /// Whether it could carry the spikes of neurons to neurons.
  bool joins_neurons() const;
  void install();

 private:
  bool suits_bulk() const;
  bool suits_tally(const SynapsePlan& plan) const;
  void require_memory(bool in_bulk) const;
  /// One source for each kind of signal among them.
  NodeIds representative_sources() const;
  void build_in_bulk(const SynapsePlan& plan, const std::function<void()>& poll);
  void stage(const SynapsePlan& plan, const std::function<void()>& poll);
  void stage_pair(const SynapsePlan& plan, SynapseList& list, NodeId source, NodeId target, UnitValues& values,
                  std::size_t nth, double order);

  /// The synapses that one plan added to a staged list.
  struct Staged {
    const SynapsePlan* plan;
    std::size_t begin;
    std::size_t end;
  };

  Network& network_;
  NodeSpan sources_;
  NodeSpan targets_;
  std::unique_ptr<Rule> rule_;
  std::vector<SynapsePlan> plans_;
  DelayRange delays_;
  std::uint64_t order_;
  std::vector<Staged> staged_;
  std::vector<std::uint64_t> new_probes_;
  std::vector<std::pair<Shard*, std::unique_ptr<Projection>>> built_;
  bool in_bulk_ = false;
};

}  // namespace nestling
