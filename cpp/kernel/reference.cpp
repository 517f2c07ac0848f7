#include "nestling/kernel/reference.hpp"

#include "nestling/network/registry.hpp"

namespace nestling {
namespace {

Values describe(const FieldTable& fields) {
  Values rows;
  for (const Field& field : fields) {
    if (!field.readable && !field.is_recordable) continue;
    const bool is_bounded = field.range.low > -infinity || field.range.high < infinity;
    rows.emplace_back(Dictionary{{"name", field.role == Field::Role::term_state ? field.name + "<n>" : field.name},
                                 {"unit", field.unit},
                                 {"range", is_bounded ? field.range.rule : ""},
                                 {"doc", field.doc},
                                 {"initial", field.initial},
                                 {"common", field.role == Field::Role::common},
                                 {"readable", field.readable},
                                 {"writable", field.writable},
                                 {"recordable", field.is_recordable}});
  }
  return rows;
}

template <class Definition, class FieldsOf>
Dictionary describe_catalog(const FieldsOf& fields_of) {
  Dictionary models;
  for (const auto& [name, definition] : Catalog<Definition>::all()) {
    models.set(name, Dictionary{{"summary", definition.summary}, {"fields", fields_of(definition)}});
  }
  return models;
}

}  // namespace

Dictionary describe_builtin_models() {
  const auto own_fields = [](const auto& definition) { return describe(definition.fields); };
  const auto device_fields = [](const DeviceDefinition& definition) { return describe(definition.make()->fields()); };
  return {{"neurons", describe_catalog<NeuronDefinition>(own_fields)},
          {"synapses", describe_catalog<SynapseDefinition>(own_fields)},
          {"devices", describe_catalog<DeviceDefinition>(device_fields)},
          {"common", describe(Pool::common_fields())}};
}

}  // namespace nestling
