// Hosts a synapse model that is written as a plain struct of doubles:
//
//   struct Model {
//     double weight, ...;           // in the order of the table
//     static FieldTable fields();
//     void validate() const;        // optional: the rules between fields
//     using Rule = ...;             // ShortTermRule, SpikeTimingRule or RandomRule, which say what else it needs
//   };
//
// The leading `Rule::own_fields` fields belong to each synapse alone, and the rule reads and writes their columns.
// The others evolve alike in all synapses of a source that start alike, so they are computed once for each such run.
#pragma once

#include <array>
#include <bit>
#include <initializer_list>

#include "nestling/synapses/definition.hpp"

namespace nestling {

/// Consecutive synapses of a row that agree in all fields but their own, as one spike passes through them.
struct SynapseRun {
  Projection& projection;
  Row row;
  std::uint32_t begin;
  std::uint32_t end;
  const SpikeContext& spike;

  Step stamp() const { return spike.step + 1; }
  /// The time from an earlier stamp to this spike, in ms.
  double ms_since(double earlier) const { return spike.grid.to_ms(stamp() - static_cast<Step>(earlier)); }
  double weight(std::size_t synapse) const { return projection.weights().at(row.index, synapse); }
  /// The values of an own field, to be changed.
  double* writable(std::size_t field) const {
    Column& column = projection.columns[field];
    if (column.spread != Column::Spread::per_synapse) projection.refine(column, Column::Spread::per_synapse);
    return column.values.data();
  }
};

/// Moves the fields that are not a synapse's own between the columns of one row and an array.
class RowFields {
 public:
  RowFields(const FieldTable& fields, std::size_t own_fields);

  /// Gives the state room to evolve, and reads the values of the row's first synapse.
  void open(Projection& projection, Row row, double* values);
  /// Reads the values of synapse `begin`, and returns the end of the run that has them too.
  std::uint32_t read_run(std::uint32_t begin, std::uint32_t row_end, double* values) const {
    if (varied_.empty()) return row_end;
    for (const Place& place : varied_) values[place.field] = place.values[begin];
    std::uint32_t end = begin + 1;
    while (end < row_end && are_alike(begin, end)) ++end;
    return end;
  }
  void write_run(std::uint32_t begin, std::uint32_t end, const double* values) const {
    for (const Place& place : state_) {
      if (varied_.empty()) {
        *place.values = values[place.field];
      } else {
        for (std::uint32_t synapse = begin; synapse < end; ++synapse) place.values[synapse] = values[place.field];
      }
    }
  }

 private:
  struct Place {
    std::size_t field;
    double* values;
  };
  bool are_alike(std::uint32_t first, std::uint32_t second) const {
    for (const Place& place : varied_) {
      if (std::bit_cast<std::uint64_t>(place.values[first]) != std::bit_cast<std::uint64_t>(place.values[second])) {
        return false;
      }
    }
    return true;
  }

  std::size_t own_fields_;
  std::size_t field_count_;  ///< A projection may have more columns, such as a label.
  std::vector<Place> state_;
  std::vector<Place> varied_;
};

inline Field weight_field(double initial = 1.0) {
  return detail::make_field("weight", Field::Role::parameter, Field::Type::real, 0, initial, "", finite,
                            "Weight, in the unit of the target's input");
}

/// The stamp of the last spike that a synapse has seen.
template <class Model>
Field last_spike_field(double Model::*member, double initial) {
  return state("t_lastspike", member, initial, "", unbounded, "Stamp of the last presynaptic spike").hidden();
}

/// The `_hom` form of a model: the named fields have one value for all its synapses.
SynapseDefinition with_common(SynapseDefinition definition, std::initializer_list<std::string_view> names);

inline SynapseDefinition without_sizeof(SynapseDefinition definition) {
  definition.lists_sizeof = false;
  return definition;
}

namespace detail {

/// Throws std::logic_error unless field `i` is member `i` of a struct of `count` doubles.
void require_table_in_order(const FieldTable& fields, std::size_t count);

template <class Model>
using ValuesOf = std::array<double, sizeof(Model) / sizeof(double)>;

template <class Model>
class Host final : public Plasticity {
 public:
  Efficacy transmit(Projection& projection, Row row, const SpikeContext& context) override {
    Efficacy efficacy;
    if (row.size() == 0) return efficacy;
    ValuesOf<Model> before{};
    fields_.open(projection, row, before.data());
    SynapseRun run{projection, row, row.begin, row.begin, context};
    for (; run.begin < row.end; run.begin = run.end) {
      run.end = fields_.read_run(run.begin, row.end, before.data());
      auto model = std::bit_cast<Model>(before);
      efficacy = rule_.apply(model, run);
      fields_.write_run(run.begin, run.end, std::bit_cast<ValuesOf<Model>>(model).data());
    }
    return efficacy;
  }

 private:
  RowFields fields_{Model::fields(), Model::Rule::own_fields};
  typename Model::Rule rule_;
};

}  // namespace detail

template <class Model>
SynapseDefinition define_synapse(std::string_view name, std::string_view summary) {
  SynapseDefinition definition{.name = std::string(name), .summary = std::string(summary), .fields = Model::fields()};
  detail::require_table_in_order(definition.fields, sizeof(Model) / sizeof(double));
  if constexpr (requires { &Model::validate; }) {
    definition.validate = [](const double* values) {
      detail::ValuesOf<Model> copy;
      for (std::size_t i = 0; i < copy.size(); ++i) copy[i] = values[i];
      std::bit_cast<Model>(copy).validate();
    };
  }
  definition.make_plasticity = []() -> std::unique_ptr<Plasticity> { return std::make_unique<detail::Host<Model>>(); };
  definition.reads_history = Model::Rule::reads_history;
  return definition;
}

}  // namespace nestling
