#pragma once

// The parts of a checkpoint. docs/checkpoints.md defines what each stores, and every release must go on reading it.

#include "nestling/checkpoint/column_reader.hpp"
#include "nestling/checkpoint/column_writer.hpp"
#include "nestling/kernel/state.hpp"

namespace nestling::checkpoint {

/// JSON has no infinity, so the manifest spells it as a text.
Value to_manifest(double number);
double real_from_manifest(const Value& value, std::string_view key);
std::int64_t integer_in(const Dictionary& entries, std::string_view key, std::int64_t low = 0,
                        std::int64_t high = never);
std::vector<Dictionary> dictionaries_in(const Dictionary& entries, std::string_view key);

/// The rows of a model's table: its defaults, as id 0, and its nodes.
struct NodeTable {
  std::string prefix;
  std::uint32_t model;
  NodeIds ids;  ///< When saving, those that this rank writes. When loading, all, in the order of the table.
};

void save_nodes(Kernel::State& state, ColumnWriter& out, Dictionary& manifest);
void load_nodes(Kernel::State& state, ColumnReader& in, const Dictionary& manifest);

void save_neurons(const Network& network, const NodeTable& table, ColumnWriter& out);
void load_neurons(Network& network, const NodeTable& table, ColumnReader& in);

void save_devices(const Network& network, const NodeTable& table, ColumnWriter& out);
void load_devices(Network& network, const NodeTable& table, ColumnReader& in);

void save_recordings(const Network& network, ColumnWriter& out, Dictionary& manifest);
/// Returns warnings, which are due only if all else loads too.
Texts load_recordings(Network& network, ColumnReader& in, const Dictionary& manifest);

void save_synapses(const Network& network, ColumnWriter& out, Dictionary& manifest);
void load_synapses(Network& network, ColumnReader& in, const Dictionary& manifest);
/// Whether a synapse's table has a column for the field.
inline bool is_individual(const Field& field) { return field.role != Field::Role::common; }

void save_input(const Kernel::State& state, ColumnWriter& out, Dictionary& manifest);
/// Comes last, and leaves the shards ready to take the spikes in flight.
void load_input(Kernel::State& state, ColumnReader& in, const Dictionary& manifest);

}  // namespace nestling::checkpoint
