// Synapses into a checkpoint: a table for each model.
//
// The synapses of a table fall into groups that were made together. A group is loaded as one projection for each
// block of targets, so what the synapses of a large `connect` call share is still stored once, and loading again
// and again on other numbers of threads does not cut the projections ever finer.
#include <algorithm>
#include <tuple>

#include "nestling/checkpoint/parts.hpp"

namespace nestling::checkpoint {
namespace {

/// Projections that hold overlapping stretches of the order of creation were made between the same two runs, and
/// are either all of one tally or of none.
struct Group {
  std::int64_t model, receptor, first_order, last_order, is_simulated, tally_delay;
  double tally_weight;
  auto key() const { return std::tie(model, receptor, first_order); }
};

struct Piece {
  const Shard* shard;
  const Projection* projection;
  Group own;
  std::int64_t group = 0;  ///< Among those of its model.
};

Group group_of(const Projection& projection) {
  const Column& order = projection.order;
  const auto [first, last] =
      order.is_shared() ? std::ranges::minmax({order.shared}) : std::ranges::minmax(order.values);
  const auto tally = projection.tally.value_or(Projection::Tally{});
  return {projection.model,
          projection.receptor,
          static_cast<std::int64_t>(first),
          static_cast<std::int64_t>(last),
          projection.first_columns.empty() ? 0 : 1,
          tally.delay,
          tally.weight};
}

/// The groups of all ranks, in order. Tells each piece which is its own.
std::vector<Group> agree_on_groups(std::vector<Piece>& pieces, ColumnWriter& out) {
  std::vector<Group> own, groups;
  for (const Piece& piece : pieces) own.push_back(piece.own);
  std::vector<Group> all = out.gather<Group>(own);
  const auto in_order = [](const Group& a, const Group& b) { return a.key() < b.key(); };
  std::sort(all.begin(), all.end(), in_order);
  for (const Group& next : all) {
    Group* last = groups.empty() ? nullptr : &groups.back();
    if (last && last->model == next.model && last->receptor == next.receptor && next.first_order <= last->last_order) {
      last->last_order = std::max(last->last_order, next.last_order);
    } else {
      groups.push_back(next);
    }
  }
  for (Piece& piece : pieces) {
    const auto first = std::ranges::lower_bound(groups, piece.own.model, {}, &Group::model);
    piece.group = std::upper_bound(first, groups.end(), piece.own, in_order) - first - 1;
  }
  return groups;
}

/// Calls `visit` with each stretch of a row that has no removed synapse in it.
void for_each_stretch(const Projection& projection, const std::function<void(Row)>& visit) {
  for (std::size_t index = 0; index < projection.sources.size(); ++index) {
    const Row row = projection.row(index);
    for (std::uint32_t begin = row.begin, end = 0; begin < row.end; begin = end + 1) {
      end = projection.has_removed() ? begin : row.end;
      while (end < row.end && !projection.is_removed(end)) ++end;
      if (end > begin) visit({row.index, begin, end});
    }
  }
}

void put_column(Packer& packer, const Column& column, Row row) {
  if (column.spread != Column::Spread::per_synapse) return packer.put_real(column.at(row.index, 0), row.size());
  for (std::uint32_t synapse = row.begin; synapse < row.end; ++synapse) packer.put_real(column.values[synapse]);
}

void put_delays(Packer& packer, const Piece& piece, Row row) {
  if (piece.projection->shares_delay()) return packer.put(piece.projection->delay, row.size());
  for (std::uint32_t synapse = row.begin; synapse < row.end; ++synapse) packer.put(piece.projection->delay_of(synapse));
}

void put_orders(Packer& packer, const Piece& piece, Row row) {
  const Column& order = piece.projection->order;
  if (order.is_shared()) return packer.put(static_cast<std::int64_t>(order.shared), row.size());
  for (std::uint32_t i = row.begin; i < row.end; ++i) packer.put(static_cast<std::int64_t>(order.at(row.index, i)));
}

/// Returns the number of synapses.
std::uint64_t save_table(const std::string& prefix, const SynapseModel& model, std::span<const Piece> pieces,
                         ColumnWriter& out) {
  const auto column = [&](const std::string& name, Type type,
                          const std::function<void(Packer&, const Piece&, Row)>& put) {
    return out.numbers(prefix + name, type, [&](Packer& packer) {
      for (const Piece& piece : pieces) for_each_stretch(*piece.projection, [&](Row row) { put(packer, piece, row); });
    });
  };
  const std::uint64_t rows = column(
      "group", Type::uint32, [](Packer& packer, const Piece& piece, Row row) { packer.put(piece.group, row.size()); });
  column("source", Type::uint32, [](Packer& packer, const Piece& piece, Row row) {
    packer.put(piece.projection->sources[row.index], row.size());
  });
  column("target", Type::uint32, [](Packer& packer, const Piece& piece, Row row) {
    for (std::uint32_t i = row.begin; i < row.end; ++i) packer.put(piece.shard->target_of(*piece.projection, i));
  });
  column("delay", Type::uint32, put_delays);
  column("order", Type::int64, put_orders);
  for (const Field& field : model.fields()) {
    if (!is_individual(field)) continue;
    const std::size_t index = model.column_of(field);
    column("fields/" + field.name, Type::float64, [&](Packer& packer, const Piece& piece, Row row) {
      put_column(packer, piece.projection->columns[index], row);
    });
    if (field.role != Field::Role::state) continue;
    column("first/" + field.name, Type::float64, [&](Packer& packer, const Piece& piece, Row row) {
      const Projection& p = *piece.projection;
      put_column(packer, (p.first_columns.empty() ? p.columns : p.first_columns)[index], row);
    });
  }
  return rows;
}

void save_groups(const std::string& prefix, std::span<const Group> groups, ColumnWriter& out) {
  const auto column = [&](const char* name, Field::Type type, Value (*of)(const Group&)) {
    out.values(join(prefix, "groups/", name), type, groups.size(), [&](std::size_t row) { return of(groups[row]); });
  };
  column("receptor", Field::Type::integer, [](const Group& g) { return Value(g.receptor); });
  column("is_simulated", Field::Type::flag, [](const Group& g) { return Value(g.is_simulated != 0); });
  column("tally_delay", Field::Type::integer, [](const Group& g) { return Value(g.tally_delay); });
  column("tally_weight", Field::Type::real, [](const Group& g) { return Value(g.tally_weight); });
}

Dictionary describe(const SynapseModel& model) {
  Dictionary defaults;
  for (const Field& field : model.fields())
    defaults.set(field.name, to_manifest(model.defaults[model.column_of(field)]));
  return {{"name", model.name},
          {"original", model.original},
          {"defaults", std::move(defaults)},
          {"delay", model.delay ? Value(*model.delay) : Value()},
          {"receptor", model.receptor},
          {"weight_recorder", std::int64_t{model.weight_recorder}}};
}

}  // namespace

void save_synapses(const Network& network, ColumnWriter& out, Dictionary& manifest) {
  std::vector<Piece> pieces;
  for (const auto& shard : network.shards) {
    shard->delivery.restore_all_rows();
    for (const auto& projection : shard->synapses.projections) {
      if (projection->size() > 0) pieces.push_back({shard.get(), projection.get(), group_of(*projection)});
    }
  }
  const std::vector<Group> all_groups = agree_on_groups(pieces, out);
  // Stable, so that the synapses of a pair stay in order of creation.
  std::ranges::stable_sort(pieces, {}, [](const Piece& piece) { return std::pair(piece.own.model, piece.group); });

  const Registry builtin(network.environment.grid);
  Values entries;
  for (std::int64_t index = 0; index < std::ssize(network.models.synapses); ++index) {
    const SynapseModel& model = network.models.synapses[index];
    const std::span<const Group> groups = std::ranges::equal_range(all_groups, index, {}, &Group::model);
    Dictionary entry = describe(model);
    const bool is_builtin = index < std::ssize(builtin.synapses);
    if (groups.empty() && is_builtin && Value(entry) == Value(describe(builtin.synapses[index]))) continue;
    const std::string prefix = join("synapses/", entries.size(), "/");
    save_groups(prefix, groups.first(network.environment.rank == 0 ? groups.size() : 0), out);
    const auto own = std::ranges::equal_range(pieces, index, {}, [](const Piece& piece) { return piece.own.model; });
    entry.set("groups", groups.size());
    entry.set("synapses", save_table(prefix, model, own, out));
    entries.emplace_back(std::move(entry));
  }
  manifest.set("synapse_models", std::move(entries));
}

}  // namespace nestling::checkpoint
