#include "nestling/neurons/pool.hpp"

#include <algorithm>
#include <cmath>

#include "nestling/core/lanes.hpp"

namespace nestling {

const FieldTable& Pool::common_fields() {
  static const FieldTable table = [] {
    using C = Common;
    const FieldTable fields{
        parameter("frozen", &C::frozen, false, "Leave the neuron out of the update; its input is lost"),
        parameter("tau_minus", &C::tau_minus, 20.0, "ms", positive, "Time constant of the postsynaptic STDP trace"),
        parameter("tau_minus_triplet", &C::tau_minus_triplet, 110.0, "ms", positive,
                  "Time constant of the slow postsynaptic trace of triplet STDP"),
        parameter("t_spike", &C::t_spike, -1.0, "ms", finite, "Time of the last spike, or -1").read_only(),
        parameter("post_trace", &C::post_trace, 0.0, "Always 0; the synapses read the trace from the spike history")
            .read_only(),
        parameter("archiver_length", &C::archiver_length, 0, "Always 0; the spike history is not shown").read_only(),
        parameter("Ca", &C::Ca, 0.0, "", non_negative, "Calcium trace just after the last spike"),
        parameter("tau_Ca", &C::tau_Ca, 10000.0, "ms", positive, "Time constant of the calcium trace"),
        parameter("beta_Ca", &C::beta_Ca, 0.001, "", positive, "Rise of the calcium trace at a spike"),
        parameter("ignore_and_spike", &C::ignore_and_spike, false, "Must stay False: nestling lacks this mode"),
        parameter("ignore_and_spike_interval", &C::ignore_and_spike_interval, 100.0, "ms", positive, "Has no effect"),
        parameter("ignore_and_spike_offset", &C::ignore_and_spike_offset, 1.0, "ms", non_negative, "Has no effect"),
    };
    FieldTable common;
    for (Field field : fields) {
      field.role = Field::Role::common;
      common.add(std::move(field));
    }
    return common;
  }();
  return table;
}

Pool::~Pool() = default;

void Pool::push(const Common& common, NodeId id) {
  if (size() == ids_.size()) ids_.resize(size() + block_size, 0);
  ids_[size()] = id;
  common_.push_back(common);
}

void Pool::append_default_common() {
  Common common{};
  for (const Field& field : common_fields()) field.store(&common, field.initial);
  push(common, 0);
  committed_size_ = size();
}

void Pool::append(const Pool& defaults, NodeId id) {
  append_own(defaults);
  push(defaults.common_.front(), id);
}

void Pool::set(std::size_t neuron, std::span<const Setting> settings, bool repeats) {
  Common& common = common_[neuron];
  for (const auto& [field, value] : settings) {
    if (field->role != Field::Role::common) continue;
    if (!field->writable) {
      field->require_unchanged(*value, field->load(&common));
      continue;
    }
    if (neuron < committed_size_) undo_.emplace_back(neuron, common);
    field->store(&common, *value);
    if (common.ignore_and_spike) throw NotImplemented("nestling lacks ignore_and_spike");
  }
  set_own(neuron, settings, repeats);
}

void Pool::commit() {
  commit_own();
  if (!histories_.empty()) {
    histories_.resize(size());
    for (const auto& change : undo_) refresh_history(change.first);
  }
  committed_size_ = size();
  undo_.clear();
  undo_.shrink_to_fit();
}

void Pool::roll_back() {
  roll_back_own(committed_size_);
  for (; !undo_.empty(); undo_.pop_back()) common_[undo_.back().first] = undo_.back().second;
  common_.resize(committed_size_);
}

const Field* Pool::find(std::string_view key) const {
  const Field* own = fields().find(key);
  return own ? own : common_fields().find(key);
}

std::vector<std::string_view> Pool::keys() const {
  auto names = fields().keys();
  for (const Field& field : common_fields()) names.emplace_back(field.name);
  return names;
}

Value Pool::get(std::size_t neuron, const Field& field) const {
  return field.role == Field::Role::common ? field.load(&common_[neuron]) : get_own(neuron, field);
}

Dictionary Pool::status(std::size_t neuron) const {
  Dictionary status;
  for (const FieldTable* table : {&common_fields(), &fields()}) {
    for (const Field& field : *table) {
      if (field.listed) status.set(field.name, get(neuron, field));
    }
  }
  if (Texts names = recordables(neuron); !names.empty()) status.set("recordables", std::move(names));
  status.set("synaptic_elements", Dictionary());
  return status;
}

void Pool::receive(std::size_t, const Arrival&) { throw KernelException("this model takes no single events"); }

void Pool::advance(Step step, std::vector<Spike>& spikes) {
  fired_.clear();
  advance_own(step, fired_);
  for (const std::uint32_t neuron : fired_) {
    __builtin_prefetch(&common_[neuron].tau_Ca);
    __builtin_prefetch(&common_[neuron].t_spike);
  }
  for (const std::uint32_t neuron : fired_) {
    spikes.push_back({step, ids_[neuron]});
    note_spike(neuron, step + 1);
  }
}

void Pool::note_spike(std::size_t neuron, Step stamp) {
  Common& common = common_[neuron];
  const double time = grid_.to_ms(stamp);
  common.Ca = common.Ca * std::exp((std::max(common.t_spike, 0.0) - time) / common.tau_Ca) + common.beta_Ca;
  if (!histories_.empty() && histories_[neuron].is_kept()) histories_[neuron].add(stamp, grid_);
  common.t_spike = time;
}

void Pool::keep_history(std::size_t neuron) {
  histories_.resize(size());
  histories_[neuron].keep();
  refresh_history(neuron);
}

void Pool::remember_first_state() {
  for (std::size_t neuron = first_calcium_.size(); neuron < size(); ++neuron) {
    remember_own(neuron);
    first_calcium_.push_back(common_[neuron].Ca);
  }
}

void Pool::restore_first_state() {
  for (std::size_t neuron = 0; neuron < first_calcium_.size(); ++neuron) {
    restore_own(neuron);
    common_[neuron].Ca = first_calcium_[neuron];
    common_[neuron].t_spike = -1.0;
  }
  for (SpikeHistory& history : histories_) {
    if (history.is_kept()) history.spikes = {SpikeHistory::origin};
  }
  spike_input.clear();
  current_input.clear();
}

void Pool::refresh_history(std::size_t neuron) {
  histories_[neuron].tau_minus = common_[neuron].tau_minus;
  histories_[neuron].tau_minus_triplet = common_[neuron].tau_minus_triplet;
}

}  // namespace nestling
