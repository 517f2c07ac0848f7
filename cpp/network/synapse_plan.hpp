#pragma once

#include <optional>
#include <span>
#include <vector>

#include "nestling/network/network.hpp"
#include "nestling/network/rules.hpp"

namespace nestling {

/// The synapse specification of a `connect` call, checked against its model and rule.
struct SynapsePlan {
  /// Where the values of one key come from.
  struct Source {
    double constant = 0;
    std::optional<Parameter> parameter;
    std::optional<Reals> array;
    bool varies() const { return parameter || array; }
  };

  /// `position` tells collocated specifications apart.
  SynapsePlan(const Network& network, const Dictionary& specification, const Rule& rule, std::uint32_t position);

  /// Throws IllegalConnection, or an error about the receptor, unless such a synapse can join the two nodes.
  void check_pair(const Network& network, NodeId source, NodeId target, std::int64_t receptor) const;
  /// Tells the target that it has such a synapse.
  void note_pair(Network& network, NodeId source, NodeId target, std::int64_t receptor) const;

  // The sources are the model's fields, then the delay, then the receptor.
  std::size_t fields() const { return sources.size() - 2; }
  std::size_t delay() const { return fields(); }
  std::size_t receptor() const { return fields() + 1; }

  std::uint32_t model_index;
  const SynapseModel* model;
  std::uint32_t position;
  std::vector<Source> sources;
  /// Null if no field but the weight is given: NEST then checks no rule between fields, and scripts rely on that.
  void (*validate)(const double* values) = nullptr;
};

/// The checked values of the synapses of one unit of a rule. Each thread has its own.
class UnitValues {
 public:
  UnitValues(const SynapsePlan& plan, const Rule& rule, const Network& network);

  void draw(std::size_t unit, std::span<const std::uint32_t> partners);
  /// The delay is in steps.
  double at(std::size_t source, std::size_t nth) const {
    return is_varied(source) ? varied_[source][nth] : row_[source];
  }
  bool is_varied(std::size_t source) const { return plan_.sources[source].varies(); }
  const double* varied(std::size_t source) const { return varied_[source].data(); }
  /// The values of the model's fields for one synapse.
  std::span<const double> fields(std::size_t nth);

  /// The network's range, widened by the delays drawn so far.
  DelayRange delays;

 private:
  void check(std::size_t source, std::span<double> values);

  const SynapsePlan& plan_;
  const Rule& rule_;
  TimeGrid grid_;
  std::vector<double> row_;
  std::vector<Reals> varied_;
  bool fields_vary_ = false;
};

/// Throws unless `value` suits a field of a synapse.
void check_synapse_value(const Field& field, double value);
/// Throws unless `value` can be a receptor of the model.
void check_receptor(const SynapseModel& model, double value);
/// The field that `key` names for single synapses. Throws if there is none, or if it is common to the model.
const Field& individual_field(const SynapseModel& model, std::string_view key,
                              std::string_view kind_if_common = "NotImplemented");

}  // namespace nestling
