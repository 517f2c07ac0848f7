#pragma once

// The module hides its own symbols, but must share those that NEST's headers define with NEST.
#pragma GCC visibility push(default)
#include <archiving_node.h>
#include <nest_extension_interface.h>
#include <universal_data_logger_impl.h>
#pragma GCC visibility pop

#include "nestling/node_api/neuron_node.hpp"

namespace nestling {

/// One of nestling's neurons as a node of real NEST. NEST keeps its spike history, so it is a target for STDP.
class NestAdapter : public nest::ArchivingNode {
 public:
  explicit NestAdapter(std::string_view model);
  NestAdapter(const NestAdapter& other);

  void get_status(::Dictionary& status) const override;
  void set_status(const ::Dictionary& values) override;
  void calibrate_time(const nest::TimeConverter&) override;

  std::size_t send_test_event(nest::Node& target, std::size_t receptor, nest::synindex, bool) override;
  using nest::Node::handles_test_event;
  std::size_t handles_test_event(nest::SpikeEvent&, std::size_t receptor) override;
  std::size_t handles_test_event(nest::CurrentEvent&, std::size_t receptor) override;
  std::size_t handles_test_event(nest::DataLoggingRequest& request, std::size_t receptor) override;

  using nest::Node::handle;
  void handle(nest::SpikeEvent& event) override;
  void handle(nest::CurrentEvent& event) override;
  void handle(nest::DataLoggingRequest& request) override { logger_.handle(request); }

  /// How NEST's logger reads a recordable.
  double get_state_element(std::size_t index) const { return neuron_.sample(recordable_names_[index]); }

 private:
  void init_buffers_() override;
  void pre_run_hook() override;
  void update(const nest::Time& origin, long from, long to) override;

  std::size_t checked_receptor(Signal signal, std::size_t receptor) const;
  template <class Event>
  void receive(const Event& event);

  NeuronNode neuron_;
  Texts recordable_names_;
  nest::DynamicRecordablesMap<NestAdapter> recordables_;
  nest::DynamicUniversalDataLogger<NestAdapter> logger_{*this};
};

}  // namespace nestling
