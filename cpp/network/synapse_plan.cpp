#include "nestling/network/synapse_plan.hpp"

#include <algorithm>
#include <cmath>

#include "nestling/core/range_scan.hpp"
#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {
namespace {

SynapsePlan::Source source_for(std::string_view key, const Value& value, const Rule& rule) {
  if (const auto* parameter = value.get_if<Parameter>()) {
    if (parameter->is_random()) return {.parameter = *parameter};
    RandomStream unused({}, Purpose::free_parameter, 0);
    return {.constant = parameter->draw(unused)};
  }
  if (!value.is_list()) return {.constant = value.real(key)};
  if (!rule.array_size) throw BadProperty(key, " cannot be an array with the rule ", rule.name, " as given");
  if (value.size() != *rule.array_size) {
    throw DimensionMismatch(key, " needs ", *rule.array_size, " values for ", rule.name, ", got ", value.size());
  }
  return {.array = value.reals(key)};
}

std::string describe(const Network& network, NodeId node) { return join(network.model_name(node), " ", node); }

void check_probe(const Network& network, NodeId meter, NodeId target) {
  const Device* generator = network.device(target);
  const Pool* pool = network.pool_of(target);
  if (!generator && !pool) return;
  const auto recordables = [&] {
    return generator ? generator->recordables() : pool->recordables(network.node(target).index);
  };
  const Texts names = network.device(meter)->record_from();
  if ((generator || names.empty()) && recordables().empty()) {
    throw IllegalConnection(describe(network, target), " has nothing for a multimeter to record");
  }
  for (const std::string& name : names) {
    if (pool && pool->find_recordable(network.node(target).index, name)) continue;
    const Texts known = recordables();
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    std::string list;
    for (const std::string& recordable : known) list += join(list.empty() ? "" : ", ", recordable);
    throw IllegalConnection(describe(network, target), " cannot record ", quoted(name), "; it has ",
                            list.empty() ? "nothing" : list);
  }
}

}  // namespace

void check_synapse_value(const Field& field, double value) {
  field.check(value);
  if (field.type == Field::Type::integer) Value(value).integer(field.name);
}

void check_receptor(const SynapseModel& model, double value) {
  const std::int64_t receptor = Value(value).integer("receptor_type");
  if (receptor < 0 || receptor > INT32_MAX) throw UnknownReceptorType("there is no receptor_type ", receptor);
  if (model.only_receptor_zero && receptor != 0) {
    throw IllegalConnection(model.name, " takes only receptor_type 0, got ", receptor);
  }
}

const Field& individual_field(const SynapseModel& model, std::string_view key, std::string_view kind_if_common) {
  const Field* field = model.fields().find(key);
  if (key == "weight_recorder" || (field && field->role == Field::Role::common)) {
    throw Error(kind_if_common,
                join(key, " is common to all synapses of ", model.name, "; set it with SetDefaults or CopyModel"));
  }
  if (field) return *field;
  if (key == "synapse_label") {
    throw BadProperty(model.name, " has no synapse_label; the models whose names end in _lbl have");
  }
  auto keys = model.fields().keys();
  keys.insert(keys.end(), {"delay", "receptor_type", "synapse_model"});
  throw_unknown_key(model.name, key, keys);
}

SynapsePlan::SynapsePlan(const Network& network, const Dictionary& specification, const Rule& rule,
                         std::uint32_t position)
    : position(position) {
  const Value* name = specification.find("synapse_model");
  model_index = network.models.synapse_model(name ? std::string_view(name->text("synapse_model")) : "static_synapse");
  model = &network.models.synapses[model_index];
  sources.resize(model->fields().size() + 2);
  for (std::size_t i = 0; i < fields(); ++i) {
    sources[i].constant = model->defaults[i];
    if (const auto* drawn = model->fields()[i].initial.get_if<Parameter>()) sources[i].parameter = *drawn;
  }
  if (model->definition->reads_history) {
    sources[SpikeTiming::created_column].constant = static_cast<double>(network.environment.now);
  }
  sources[delay()].constant = model->default_delay(network.environment.grid);
  sources[receptor()].constant = static_cast<double>(model->receptor);
  for (const auto& [key, value] : specification) {
    if (key == "synapse_model") continue;
    const std::size_t index = key == "delay"           ? delay()
                              : key == "receptor_type" ? receptor()
                                                       : model->column_of(individual_field(*model, key));
    sources[index] = source_for(key, value, rule);
    if (index > 0 && index < fields()) validate = model->definition->validate;
    if (index < fields() && !sources[index].varies())
      check_synapse_value(model->fields()[index], sources[index].constant);
  }
}

void SynapsePlan::check_pair(const Network& network, NodeId source, NodeId target, std::int64_t receptor) const {
  const Signal signal = network.node(source).signal;
  if (signal == Signal::none) {
    throw IllegalConnection(describe(network, source),
                            " sends nothing; a recorder is connected as Connect(neurons, recorder)");
  }
  if (signal != Signal::spikes && model->definition->make_plasticity) {
    throw IllegalConnection(describe(network, source), " can only use static synapses, not ", model->name,
                            "; a parrot_neuron can relay spikes");
  }
  if (signal == Signal::probe) {
    check_probe(network, source, target);
    if (receptor != 0) throw UnknownReceptorType("a multimeter takes only receptor_type 0, got ", receptor);
  } else if (const Device* device = network.device(target)) {
    if (device->signal() == Signal::probe) {
      throw IllegalConnection(describe(network, target), " takes no input; it is connected as Connect(meter, neurons)");
    }
    if (signal == Signal::current) throw IllegalConnection(describe(network, target), " takes no current");
    if (model->definition->reads_history) {
      throw IllegalConnection(model->name, " needs a neuron as its target, got ", describe(network, target));
    }
    device->check_input(receptor);
  } else if (const Pool* pool = network.pool_of(target)) {
    pool->check_input(network.node(target).index, signal, receptor);
  }
}

void SynapsePlan::note_pair(Network& network, NodeId source, NodeId target, std::int64_t receptor) const {
  Pool* pool = network.pool_of(target);
  if (!pool) return;
  pool->note_input(network.node(target).index, network.node(source).signal, receptor);
  if (model->definition->reads_history) pool->keep_history(network.node(target).index);
}

UnitValues::UnitValues(const SynapsePlan& plan, const Rule& rule, const Network& network)
    : delays(network.delays), plan_(plan), rule_(rule), grid_(network.environment.grid), row_(plan.sources.size()) {
  for (std::size_t source = 0; source < row_.size(); ++source) {
    row_[source] = plan.sources[source].constant;
    if (is_varied(source)) {
      varied_.resize(row_.size());
      fields_vary_ |= source < plan.fields();
    } else if (source >= plan.fields()) {
      check(source, {&row_[source], 1});
    }
  }
  if (plan.validate && !fields_vary_) plan.validate(row_.data());
}

void UnitValues::check(std::size_t source, std::span<double> values) {
  if (source == plan_.delay()) {
    const double steps_per_ms = 1.0 / grid_.resolution();
    const auto steps_of = [=](double ms) { return ms * steps_per_ms + 0.5; };
    for (std::size_t first = 0; first < values.size();) {
      // Nearly all lie well within the range so far, and need only be rounded.
      constexpr double nearly_half = 0.499;
      const std::size_t end =
          next_outside(values, first, (static_cast<double>(delays.shortest) - nearly_half) / steps_per_ms,
                       (static_cast<double>(delays.longest) + nearly_half) / steps_per_ms);
#pragma omp simd
      for (std::size_t i = first; i < end; ++i) values[i] = static_cast<std::int32_t>(steps_of(values[i]));
      if (end == values.size()) break;
      const double steps = steps_of(values[end]);
      const bool is_known =
          steps >= static_cast<double>(delays.shortest) && steps < static_cast<double>(delays.longest + 1);
      values[end] = is_known ? std::trunc(steps) : delays.admit(values[end], grid_);
      first = end + 1;
    }
  } else if (source == plan_.receptor()) {
    for (const double value : values) check_receptor(*plan_.model, value);
  } else {
    const Field& field = plan_.model->fields()[source];
    const Range& range = field.range;
    const double low = range.excludes_low ? std::nextafter(range.low, infinity) : range.low;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (field.type == Field::Type::real) i = next_outside(values, i, low, range.high);
      if (i < values.size()) check_synapse_value(field, values[i]);
    }
  }
}

void UnitValues::draw(std::size_t unit, std::span<const std::uint32_t> partners) {
  for (std::size_t index = 0; index < varied_.size(); ++index) {
    const SynapsePlan::Source& source = plan_.sources[index];
    if (!source.varies()) continue;
    Reals& values = varied_[index];
    values.resize(partners.size());
    if (source.parameter) {
      // Counted from the end, the delay and the receptor have the same stream in every model.
      const std::size_t key = index < plan_.fields() ? index : index - plan_.sources.size();
      RandomStream random(rule_.seed, Purpose::connection_value, rule_.call, static_cast<std::uint32_t>(unit),
                          static_cast<std::uint32_t>(key), plan_.position);
      source.parameter->draw(random, values);
    } else {
      for (std::size_t nth = 0; nth < values.size(); ++nth)
        values[nth] = (*source.array)[rule_.array_index(unit, nth, partners[nth])];
    }
    check(index, values);
  }
  if (plan_.validate && fields_vary_) {
    for (std::size_t nth = 0; nth < partners.size(); ++nth) plan_.validate(fields(nth).data());
  }
}

std::span<const double> UnitValues::fields(std::size_t nth) {
  for (std::size_t source = 0; fields_vary_ && source < plan_.fields(); ++source) row_[source] = at(source, nth);
  return {row_.data(), plan_.fields()};
}

}  // namespace nestling
