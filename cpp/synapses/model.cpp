#include "nestling/synapses/model.hpp"

#include <stdexcept>

namespace nestling {

RowFields::RowFields(const FieldTable& fields, std::size_t own_fields)
    : own_fields_(own_fields), field_count_(fields.size()) {
  for (std::size_t field = own_fields; field < fields.size(); ++field) {
    if (fields[field].role == Field::Role::state) state_.push_back({field, nullptr});
  }
}

void RowFields::open(Projection& projection, Row row, double* values) {
  using enum Column::Spread;
  auto& columns = projection.columns;
  Column::Spread finest = per_row;
  for (std::size_t field = own_fields_; field < field_count_; ++field) {
    values[field] = columns[field].at(row.index, row.begin);
    if (columns[field].spread == per_synapse) finest = per_synapse;
  }
  for (Place& place : state_) {
    Column& column = columns[place.field];
    if (column.spread != finest) projection.refine(column, finest);
    place.values = column.values.data() + (finest == per_row ? row.index : 0);
  }
  varied_.clear();
  if (finest == per_row) return;
  for (std::size_t field = own_fields_; field < field_count_; ++field) {
    if (columns[field].spread == per_synapse) varied_.push_back({field, columns[field].values.data()});
  }
}

SynapseDefinition with_common(SynapseDefinition definition, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    Field field = *definition.fields.find(name);
    field.role = Field::Role::common;
    definition.fields.add(std::move(field));
  }
  return definition;
}

void detail::require_table_in_order(const FieldTable& fields, std::size_t count) {
  bool in_order = fields.size() == count;
  for (std::size_t i = 0; i < fields.size(); ++i) in_order &= fields[i].offset == i * sizeof(double);
  if (!in_order) throw std::logic_error("a synapse model's table must list each of its members, in order");
}

}  // namespace nestling
