// The storage of a population, and its status.
#include "nestling/neurons/population.hpp"

#include <algorithm>

#include "nestling/neurons/model.hpp"

namespace nestling {
namespace {

using Role = Field::Role;

std::size_t slot_of(const Field& field) { return field.offset / sizeof(double); }

double origin_of(const Field& field, const void* parameters) {
  return *reinterpret_cast<const double*>(static_cast<const char*>(parameters) + field.origin);
}

/// The value that users see of a stored state.
double shown(const Field& field, const void* parameters, double stored) {
  return field.origin == Field::no_origin ? stored : stored + origin_of(field, parameters);
}

}  // namespace

void detail::require_complete(const NeuronDefinition& definition) {
  for (const auto& [role, size] :
       {std::pair{Role::state, definition.state_size}, {Role::term_state, definition.term_size}}) {
    std::vector<bool> named(size);
    for (const Field& field : definition.fields) {
      if (field.role == role) named.at(slot_of(field)) = true;
    }
    if (std::find(named.begin(), named.end(), false) != named.end()) {
      throw KernelException(definition.name, ": every member of the state needs a field");
    }
  }
}

std::unique_ptr<Population> Population::with_defaults(const NeuronDefinition& definition, TimeGrid grid) {
  auto population = std::make_unique<Population>(definition, grid);
  const auto parameters = definition.copy_parameters(nullptr);
  definition.fields.initialise(parameters.get());
  std::vector<double> state(definition.state_size);
  for (const Field& field : definition.fields) {
    if (field.role == Role::state) state[slot_of(field)] = field.initial.real() - shown(field, parameters.get(), 0.0);
  }
  population->push(parameters, state.data(), state.size());
  population->append_default_common();
  return population;
}

std::size_t Population::blocks() const { return (parameters_.size() + block_size - 1) / block_size; }

std::size_t Population::place(std::size_t neuron, std::size_t slot) const {
  return (neuron / block_size * slots() + slot) * block_size + neuron % block_size;
}

void Population::load_state(std::size_t neuron, double* state) const {
  for (std::size_t slot = 0; slot < slots(); ++slot) state[slot] = state_[place(neuron, slot)];
}

RawCell Population::load_cell(std::size_t neuron, const void* parameters) const {
  scratch_.resize(slots());
  load_state(neuron, scratch_.data());
  return {parameters, scratch_.data(), terms_of(parameters), grid(), highest_receptor_[neuron] > 0};
}

void Population::store_state(std::size_t neuron, const double* state, std::size_t count) {
  for (std::size_t slot = 0; slot < slots(); ++slot) state_[place(neuron, slot)] = slot < count ? state[slot] : 0.0;
}

void Population::set_grid(TimeGrid new_grid) {
  if (new_grid == grid()) return;
  Pool::set_grid(new_grid);
  constant_owners_.clear();
  is_prepared_ = false;
  for (std::size_t neuron = 0; model_.regrid && neuron < size(); ++neuron) {
    model_.regrid(load_cell(neuron, parameters_[neuron].get()));
    store_state(neuron, scratch_.data(), slots());
  }
}

void Population::reserve_terms(std::size_t terms) {
  if (terms <= terms_) return;
  const std::size_t old_stride = slots() * block_size;
  const std::size_t stride = (model_.state_size + terms * model_.term_size) * block_size;
  Buffer<double> wider(blocks() * stride, 0.0);
  for (std::size_t block = 0; block < blocks(); ++block) {
    std::copy_n(state_.data() + block * old_stride, old_stride, wider.data() + block * stride);
  }
  state_ = std::move(wider);
  terms_ = terms;
  constant_owners_.clear();
  is_prepared_ = false;
}

void Population::push(Parameters parameters, const double* state, std::size_t count) {
  const std::size_t neuron = parameters_.size();
  reserve_terms(terms_of(parameters.get()));
  state_.resize((neuron / block_size + 1) * block_size * slots(), 0.0);
  highest_receptor_.resize(neuron + 1);
  parameters_.push_back(std::move(parameters));
  store_state(neuron, state, count);
  if (neuron / block_size < constant_owners_.size()) constant_owners_[neuron / block_size] = nullptr;
  is_prepared_ = false;
}

void Population::append_own(const Pool& defaults) {
  const auto& source = static_cast<const Population&>(defaults);
  scratch_.resize(source.slots());
  source.load_state(0, scratch_.data());
  push(source.parameters_.front(), scratch_.data(), scratch_.size());
}

Population::Parameters Population::changed_parameters(const Parameters& before, std::span<const Setting> settings,
                                                      bool repeats) {
  if (repeats && last_change_.first == before) return last_change_.second;
  std::shared_ptr<void> after;
  for (const auto& [field, value] : settings) {
    if (field->role != Role::parameter) continue;
    if (!after) after = model_.copy_parameters(before.get());
    if (!field->writable) field->require_unchanged(*value, field->load(before.get()));
    field->store(after.get(), *value);
  }
  if (after && model_.amend) model_.amend(before.get(), after.get(), {settings});
  if (after && model_.validate) model_.validate(after.get());
  last_change_ = {before, after ? after : before};
  const auto is_state = [](const Setting& setting) { return setting.field->role != Role::parameter; };
  const auto has_moved = [&](const Field& field) {
    return field.origin != Field::no_origin && after && origin_of(field, after.get()) != origin_of(field, before.get());
  };
  last_change_touches_state_ = model_.adjust || model_.term_count ||
                               std::any_of(settings.begin(), settings.end(), is_state) ||
                               std::any_of(model_.fields.begin(), model_.fields.end(), has_moved);
  return last_change_.second;
}

void Population::set_state(const void* before, const RawCell& cell, std::span<const Setting> settings) const {
  if (before != cell.parameters) {
    for (const Field& field : model_.fields) {
      if (field.origin == Field::no_origin || field.follows_origin) continue;
      cell.state[slot_of(field)] -= origin_of(field, cell.parameters) - origin_of(field, before);
    }
  }
  // A value that is already there is not written: converting it back could change the state's last bit.
  for (const auto& [field, value] : settings) {
    if (field->role == Role::state) {
      double& stored = cell.state[slot_of(*field)];
      const double current = shown(*field, cell.parameters, stored);
      if (!field->writable) field->require_unchanged(*value, current);
      if (const double wanted = field->checked(*value).real(); wanted != current) {
        stored = wanted - shown(*field, cell.parameters, 0.0);
      }
    } else if (field->role == Role::computed) {
      const Value current = field->read(cell);
      if (!field->writable) field->require_unchanged(*value, current);
      if (*value != current) field->write(cell, field->checked(*value));
    }
  }
  if (model_.adjust) model_.adjust(before, cell, {settings});
}

void Population::set_own(std::size_t neuron, std::span<const Setting> settings, bool repeats) {
  Parameters after = changed_parameters(parameters_[neuron], settings, repeats);
  const std::size_t terms = terms_of(after.get());
  if (static_cast<std::int64_t>(terms) < highest_receptor_[neuron]) {
    throw BadProperty("receptor ", highest_receptor_[neuron], " has connections, so ", terms, " receptors are too few");
  }
  if (last_change_touches_state_) {
    reserve_terms(terms);
    const RawCell cell = load_cell(neuron, after.get());
    changed_states_.insert(changed_states_.end(), scratch_.begin(), scratch_.end());
    changes_.push_back({neuron, parameters_[neuron], slots()});

    set_state(parameters_[neuron].get(), cell, settings);
    store_state(neuron, scratch_.data(), model_.state_size + terms * model_.term_size);
  } else {
    changes_.push_back({neuron, parameters_[neuron], 0});
  }
  if (after != parameters_[neuron] && neuron / block_size < constant_owners_.size()) {
    constant_owners_[neuron / block_size] = nullptr;
  }
  parameters_[neuron] = std::move(after);
  is_prepared_ = false;
}

void Population::commit_own() {
  constexpr std::size_t worth_keeping = 4096;
  changes_.clear();
  changed_states_.clear();
  if (changes_.capacity() > worth_keeping) {
    changes_.shrink_to_fit();
    changed_states_.shrink_to_fit();
  }
  last_change_ = {};
}

void Population::roll_back_own(std::size_t committed_size) {
  std::size_t end = changed_states_.size();
  for (auto change = changes_.rbegin(); change != changes_.rend(); ++change) {
    end -= change->state_size;
    if (change->state_size > 0) store_state(change->neuron, changed_states_.data() + end, change->state_size);
    parameters_[change->neuron] = change->parameters;
  }
  parameters_.resize(committed_size);
  highest_receptor_.resize(committed_size);
  state_.resize(blocks() * block_size * slots());
  commit_own();
}

Value Population::get_own(std::size_t neuron, const Field& field) const {
  const void* parameters = parameters_[neuron].get();
  if (field.role == Role::parameter && !field.read) return field.load(parameters);
  if (field.role == Role::state) {
    const double value = shown(field, parameters, state_[place(neuron, slot_of(field))]);
    return field.type == Field::Type::integer ? Value(static_cast<std::int64_t>(value)) : Value(value);
  }
  return field.read(load_cell(neuron, parameters));
}

Texts Population::recordables(std::size_t neuron) const {
  Texts names;
  for (const Field& field : model_.fields) {
    if (!field.is_recordable) continue;
    if (field.role != Role::term_state) {
      names.push_back(field.name);
      continue;
    }
    for (std::size_t term = 1; term <= terms_of(parameters_[neuron].get()); ++term)
      names.push_back(join(field.name, term));
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::optional<Recordable> Population::find_recordable(std::size_t neuron, std::string_view name) const {
  for (const Field& field : model_.fields) {
    if (!field.is_recordable || !name.starts_with(field.name)) continue;
    if (field.role != Role::term_state) {
      if (name == field.name) return Recordable{&field, 0};
      continue;
    }
    for (std::size_t term = 0; term < terms_of(parameters_[neuron].get()); ++term) {
      if (name == join(field.name, term + 1)) return Recordable{&field, term};
    }
  }
  return std::nullopt;
}

void Population::sample(Recordable what, std::span<const std::uint32_t> neurons, double* values) const {
  const Field& field = *what.field;
  if (field.role != Role::state && field.role != Role::term_state) {
    for (const std::uint32_t neuron : neurons) *values++ = get_own(neuron, field).real();
    return;
  }
  const std::size_t slot =
      slot_of(field) + (field.role == Role::state ? 0 : model_.state_size + what.term * model_.term_size);
  for (const std::uint32_t neuron : neurons) {
    *values++ = shown(field, parameters_[neuron].get(), state_[place(neuron, slot)]);
  }
}

void Population::check_input(std::size_t neuron, Signal signal, std::int64_t receptor) const {
  if (signal == Signal::current && model_.current_ports == 0) throw IllegalConnection(model_.name, " takes no current");
  if (signal == Signal::probe && std::ranges::none_of(model_.fields, &Field::is_recordable)) {
    throw IllegalConnection(model_.name, " has nothing that a multimeter could record");
  }
  std::int64_t last = signal == Signal::current ? model_.current_ports - 1 : 0;
  if (signal == Signal::spikes || signal == Signal::private_spikes) {
    if (model_.inputs == Inputs::counted) last = 1;
    if (model_.inputs == Inputs::by_receptor) {
      last = static_cast<std::int64_t>(terms_of(parameters_[neuron].get()));
      if (receptor >= 1 && receptor <= last) return;
      throw IncompatibleReceptorType(model_.name, " takes spikes at receptor_type 1 to ", last, ", got ", receptor);
    }
  }
  if (receptor < 0 || receptor > last) {
    throw UnknownReceptorType(model_.name, " has no receptor_type ", receptor, " for this input; the highest is ",
                              last);
  }
}

void Population::note_input(std::size_t neuron, Signal signal, std::int64_t receptor) {
  if (signal == Signal::current) {
    is_prepared_ &= takes_current_;
    takes_current_ = true;
  } else if (signal != Signal::probe && model_.inputs == Inputs::by_receptor) {
    highest_receptor_[neuron] = std::max(highest_receptor_[neuron], receptor);
  }
}

}  // namespace nestling
