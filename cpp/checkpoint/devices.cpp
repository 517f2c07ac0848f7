// The table of one model of devices in a checkpoint.
#include "nestling/checkpoint/parts.hpp"
#include "nestling/devices/basic_device.hpp"

namespace nestling::checkpoint {
namespace {

TabledDevice& device_in(const Network& network, const NodeTable& table, std::size_t row) {
  const NodeId id = table.ids[row];
  return static_cast<TabledDevice&>(id == 0 ? *network.models.nodes[table.model].device : *network.device(id));
}

/// What differs from rank to rank is stored with the recordings.
bool has_column(const Field& field) {
  return field.role == Field::Role::parameter && field.name != "events_gone" && !field.name.starts_with("open_");
}

/// The numbers that a device remembers have no range in its table. They count steps, or less.
void require_sane_counts(const Field& field, const Value& value, TimeGrid grid) {
  if (field.readable || (field.type != Field::Type::integer && field.type != Field::Type::integers)) return;
  for (const std::int64_t count : field.is_list() ? value.integers() : Integers{value.integer()}) {
    within(field.name, count, -1, 2 * (never / grid.tics_per_step));
  }
}

}  // namespace

void save_devices(const Network& network, const NodeTable& table, ColumnWriter& out) {
  out.values(table.prefix + "common/frozen", Field::Type::flag, table.ids.size(),
             [&](std::size_t row) { return device_in(network, table, row).frozen; });
  for (const Field& field : network.models.nodes[table.model].device->fields()) {
    if (!has_column(field)) continue;
    out.values(join(table.prefix, "parameters/", field.name), field.type, table.ids.size(),
               [&](std::size_t row) { return field.load(&device_in(network, table, row).window()); });
  }
}

void load_devices(Network& network, const NodeTable& table, ColumnReader& in) {
  const std::size_t rows = table.ids.size();
  ValueCursor frozen = in.values(table.prefix + "common/frozen", Field::Type::flag, std::ssize(table.ids));
  for (std::size_t row = 0; row < rows; ++row) device_in(network, table, row).frozen = frozen.next().flag();
  for (const Field& field : network.models.nodes[table.model].device->fields()) {
    const std::string name = join(table.prefix, "parameters/", field.name);
    if (!has_column(field) || !in.has(name)) continue;
    ValueCursor cursor = in.values(name, field.type, std::ssize(table.ids));
    for (std::size_t row = 0; row < rows; ++row) {
      const Value value = cursor.next();
      require_sane_counts(field, value, network.environment.grid);
      field.store(&device_in(network, table, row).window(), value);
    }
  }
  // Setting nothing checks the rules between fields. Defaults meet those rules when a node is made from them.
  for (std::size_t row = 1; row < rows; ++row) device_in(network, table, row).stage({}, network.environment);
}

}  // namespace nestling::checkpoint
