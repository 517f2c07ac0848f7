// The table of one model of neurons in a checkpoint.
#include <algorithm>

#include "nestling/checkpoint/parts.hpp"
#include "nestling/neurons/population.hpp"

namespace nestling::checkpoint {
namespace {

using Role = Field::Role;
using Image = Population::Image;

/// A row of the table. Its population is null if it belongs to another rank.
struct Neuron {
  Neuron(const Network& network, const NodeTable& table, std::size_t row) {
    const NodeId id = table.ids[row];
    Pool* pool = id == 0 ? network.models.nodes[table.model].neuron.get() : network.pool_of(id);
    population = static_cast<Population*>(pool);
    index = id == 0 ? 0 : network.node(id).index;
  }
  Image* first() const {
    return index < population->first_images().size() ? &population->first_images()[index] : nullptr;
  }
  SpikeHistory* history() const {
    const auto histories = population->histories();
    return index < histories.size() && histories[index].is_kept() ? &histories[index] : nullptr;
  }

  Population* population;
  std::size_t index;
};

const Population& defaults_of(const Network& network, const NodeTable& table) {
  return static_cast<const Population&>(*network.models.nodes[table.model].neuron);
}

/// False for a second name of the same member.
bool is_first_name(const FieldTable& fields, const Field& field) {
  return std::none_of(fields.begin(), &field,
                      [&](auto& f) { return f.role == field.role && f.offset == field.offset; });
}

const Field* origin_of(const FieldTable& fields, const Field& state) {
  for (const Field& field : fields) {
    if (field.role == Role::parameter && static_cast<std::ptrdiff_t>(field.offset) == state.origin) return &field;
  }
  return nullptr;
}

bool is_origin(const FieldTable& fields, const Field& parameter) {
  return std::any_of(fields.begin(), fields.end(), [&](auto& f) { return origin_of(fields, f) == &parameter; });
}

/// The column of a field, or nothing if it has none. The first image has only the parameters that are origins.
std::string column_of(const FieldTable& fields, const Field& field, bool is_first) {
  const char* image = is_first ? "first/" : "";
  if (field.role == Role::term_state) return join(image, "terms/", field.name);
  if (field.role == Role::state) {
    const Field* origin = origin_of(fields, field);
    return join(image, "state/", field.name, origin ? "-" + origin->name : "");
  }
  const bool has_column = field.role == Role::parameter && (!is_first || is_origin(fields, field));
  return has_column ? join(image, "parameters/", field.name) : "";
}

Field::Type column_type(const Field& field) {
  return field.role == Role::term_state ? Field::Type::reals
         : field.role == Role::state    ? Field::Type::real
                                        : field.type;
}

/// A neuron without a first image gives its present one.
Value value_of(const Neuron& neuron, const Field& field, bool is_first) {
  const Population& population = *neuron.population;
  const NeuronDefinition& model = population.definition();
  const Image* first = is_first ? neuron.first() : nullptr;
  if (field.role == Role::parameter) {
    return field.load(first ? first->parameters.get() : population.parameters(neuron.index));
  }
  const auto stored = [&](std::size_t start) {
    const std::size_t slot = start + field.offset / sizeof(double);
    return first ? first->state[slot] : population.stored(neuron.index, slot);
  };
  if (field.role == Role::state) return stored(0);
  Reals terms(first ? (first->state.size() - model.state_size) / model.term_size : population.term_count(neuron.index));
  for (std::size_t term = 0; term < terms.size(); ++term) {
    terms[term] = stored(model.state_size + term * model.term_size);
  }
  return terms;
}

/// Reads the present or the first image of each neuron.
class ImageReader {
 public:
  ImageReader(const Population& defaults, const NodeTable& table, bool is_first, ColumnReader& in)
      : model_(defaults.definition()), is_first_(is_first) {
    for (std::size_t slot = 0; slot < model_.state_size; ++slot) default_state_.push_back(defaults.stored(0, slot));
    for (const Field& field : model_.fields) {
      const std::string name = column_of(model_.fields, field, is_first);
      if (name.empty() || !in.has(table.prefix + name)) continue;
      auto& columns = field.role == Role::parameter ? parameters_ : state_;
      columns.push_back({&field, in.values(table.prefix + name, column_type(field), std::ssize(table.ids))});
    }
  }

  /// `base` gives the parameters that have no column. Neurons whose parameters are alike share them.
  Image next(const Population::Parameters& base) {
    bool repeats = last_ && base == last_base_;
    bool is_base = is_first_;
    for (auto& [field, cursor, value] : parameters_) {
      value = cursor.next();
      repeats &= cursor.repeats();
      is_base = is_base && value == field->load(base.get());
    }
    if (!repeats) last_ = is_base ? base : with_values(base);
    last_base_ = base;
    return {last_, next_state()};
  }

 private:
  struct Column {
    const Field* field;
    ValueCursor cursor;
    Value value;
  };

  Population::Parameters with_values(const Population::Parameters& base) const {
    const auto parameters = model_.copy_parameters(base.get());
    for (const Column& column : parameters_) column.field->store(parameters.get(), column.value);
    if (!is_first_ && model_.validate) model_.validate(parameters.get());
    return parameters;
  }

  Reals next_state() {
    Reals state = default_state_;
    std::optional<std::size_t> terms;
    if (!is_first_) terms = model_.term_count ? model_.term_count(last_.get()) : 0;
    for (Column& column : state_) {
      const Value value = column.cursor.next();
      const std::size_t slot = column.field->offset / sizeof(double);
      if (column.field->role == Role::state) {
        state[slot] = value.real();
        continue;
      }
      const Reals& values = *value.get_if<Reals>();
      if (!terms) terms = values.size();
      if (values.size() != *terms) inconsistent(column.field->name, " needs ", *terms, " terms, got ", values.size());
      state.resize(model_.state_size + *terms * model_.term_size);
      for (std::size_t i = 0; i < *terms; ++i) state[model_.state_size + i * model_.term_size + slot] = values[i];
    }
    return state;
  }

  const NeuronDefinition& model_;
  bool is_first_;
  Reals default_state_;
  std::vector<Column> parameters_, state_;
  Population::Parameters last_, last_base_;
};

void load_images(Network& network, const NodeTable& table, ColumnReader& in) {
  const Population& defaults = defaults_of(network, table);
  const NeuronDefinition& model = defaults.definition();
  const Population::Parameters builtin = model.copy_parameters(defaults.parameters(0));
  ImageReader present(defaults, table, false, in), first(defaults, table, true, in);
  Cursor receptors = in.numbers(table.prefix + "highest_receptor", Type::int64, std::ssize(table.ids));
  for (std::size_t row = 0; row < table.ids.size(); ++row) {
    const Image image = present.next(builtin);
    Image first_image = first.next(image.parameters);
    const std::size_t terms = model.inputs == Inputs::by_receptor ? model.term_count(image.parameters.get()) : 0;
    const std::int64_t highest_receptor = receptors.integer(0, static_cast<std::int64_t>(terms));
    const Neuron neuron(network, table, row);
    if (!neuron.population) continue;
    neuron.population->assign(neuron.index, image, highest_receptor);
    if (neuron.first()) *neuron.first() = std::move(first_image);
  }
}

void load_common(Network& network, const NodeTable& table, ColumnReader& in) {
  const auto each = [&](const std::string& name, const Field& field, const auto& take) {
    if (!in.has(table.prefix + name)) return;
    ValueCursor cursor = in.values(table.prefix + name, field.type, std::ssize(table.ids));
    for (std::size_t row = 0; row < table.ids.size(); ++row) {
      const Value value = cursor.next();
      if (const Neuron neuron(network, table, row); neuron.population) take(neuron, value);
    }
  };
  for (const Field& field : Pool::common_fields()) {
    each("common/" + field.name, field, [&](const Neuron& neuron, const Value& value) {
      field.store(&neuron.population->common(neuron.index), value);
    });
  }
  const Field& calcium = *Pool::common_fields().find("Ca");
  each("first/common/Ca", calcium, [&](const Neuron& neuron, const Value& value) {
    if (neuron.first()) neuron.population->first_calcium()[neuron.index] = calcium.checked(value).real();
  });
}

void load_histories(Network& network, const NodeTable& table, ColumnReader& in) {
  const std::int64_t rows = std::ssize(table.ids);
  ValueCursor is_kept = in.values(table.prefix + "history/is_kept", Field::Type::flag, rows);
  ValueCursor stamps = in.values(table.prefix + "history/stamp", Field::Type::integers, rows);
  ValueCursor traces = in.values(table.prefix + "history/trace", Field::Type::reals, rows);
  ValueCursor triplet_traces = in.values(table.prefix + "history/triplet_trace", Field::Type::reals, rows);
  for (std::size_t row = 0; row < table.ids.size(); ++row) {
    const bool keeps = is_kept.next().flag();
    const Integers stamp = stamps.next().integers();
    const Reals trace = traces.next().reals(), triplet_trace = triplet_traces.next().reals();
    if (trace.size() != stamp.size() || triplet_trace.size() != stamp.size() || (!keeps && !stamp.empty())) {
      inconsistent("the columns of the spike history of node ", table.ids[row], " do not agree");
    }
    const Neuron neuron(network, table, row);
    if (!neuron.population || !keeps) continue;
    neuron.population->keep_history(neuron.index);
    for (std::size_t i = 0; i < stamp.size(); ++i) {
      within("a stamp in a spike history", stamp[i], i > 0 ? stamp[i - 1] : 1, network.environment.now);
      neuron.history()->spikes.push_back({stamp[i], trace[i], triplet_trace[i]});
    }
  }
}

template <class List, class Member>
List past_spikes(const Neuron& neuron, Member PastSpike::*member) {
  List list;
  if (const SpikeHistory* history = neuron.history()) {
    for (const PastSpike& spike : std::span(history->spikes).subspan(1)) list.push_back(spike.*member);
  }
  return list;
}

}  // namespace

void save_neurons(const Network& network, const NodeTable& table, ColumnWriter& out) {
  const auto column = [&](const std::string& name, Field::Type type, const std::function<Value(const Neuron&)>& of) {
    out.values(table.prefix + name, type, table.ids.size(), [&](std::size_t row) { return of({network, table, row}); });
  };
  const FieldTable& fields = defaults_of(network, table).fields();
  for (const bool is_first : {false, true}) {
    for (const Field& field : fields) {
      const std::string name = column_of(fields, field, is_first);
      if (name.empty() || !is_first_name(fields, field)) continue;
      column(name, column_type(field), [&](const Neuron& neuron) { return value_of(neuron, field, is_first); });
    }
  }
  for (const Field& field : Pool::common_fields()) {
    column("common/" + field.name, field.type, [&](const Neuron& n) { return n.population->get(n.index, field); });
  }
  using enum Field::Type;
  column("first/common/Ca", real, [](const Neuron& n) {
    return n.first() ? n.population->first_calcium()[n.index] : n.population->common(n.index).Ca;
  });
  column("highest_receptor", integer, [](const Neuron& n) { return n.population->highest_receptor(n.index); });
  column("history/is_kept", flag, [](const Neuron& n) { return n.history() != nullptr; });
  column("history/stamp", integers, [](const Neuron& n) { return past_spikes<Integers>(n, &PastSpike::stamp); });
  column("history/trace", reals, [](const Neuron& n) { return past_spikes<Reals>(n, &PastSpike::trace); });
  column("history/triplet_trace", reals,
         [](const Neuron& n) { return past_spikes<Reals>(n, &PastSpike::triplet_trace); });
}

void load_neurons(Network& network, const NodeTable& table, ColumnReader& in) {
  load_images(network, table, in);
  load_common(network, table, in);
  load_histories(network, table, in);
}

}  // namespace nestling::checkpoint
