#include "nestling/node_api/neuron_node.hpp"

#include <cmath>

#include "nestling/core/catalog.hpp"
#include "nestling/core/limits.hpp"
#include "nestling/neurons/population.hpp"

namespace nestling {
namespace {

const NeuronDefinition& find_builtin(std::string_view name) {
  const auto& models = Catalog<NeuronDefinition>::all();
  if (const auto found = models.find(name); found != models.end()) return found->second;
  std::vector<std::string_view> names;
  names.reserve(models.size());
  for (const auto& model : models) names.emplace_back(model.first);
  throw UnknownModelName("there is no built-in neuron model ", quoted(name), ".", did_you_mean(name, names));
}

void require_finite(std::string_view key, double value) {
  if (!std::isfinite(value)) throw BadProperty(key, " must be finite, got ", value);
}

template <class Event>
void check_event(const Event& event, Step now) {
  if (event.delay < 1 || event.delay >= never) throw BadDelay("delay must be 1 step or more, got ", event.delay);
  if (event.stamp <= -never || event.stamp >= never) throw BadProperty("stamp is out of range, got ", event.stamp);
  if (event.step() < now) {
    throw BadDelay("with stamp ", event.stamp, " and delay ", event.delay, " the event acts in step ", event.step(),
                   ", but the next step is ", now);
  }
  require_finite("weight", event.weight);
}

InputBuffer& buffer_at(std::vector<InputBuffer>& buffers, std::int64_t index) {
  const auto place = static_cast<std::size_t>(index);
  if (place >= buffers.size()) buffers.resize(place + 1);
  return buffers[place];
}

void feed(std::vector<InputBuffer>& buffers, InputRing& ring, Step step) {
  for (std::size_t channel = 0; channel < buffers.size(); ++channel) {
    if (!buffers[channel].empty()) (*ring.from(step))[channel * ring.stride()] = buffers[channel].take(step);
  }
}

}  // namespace

NeuronNode::NeuronNode(std::string_view model, const Dictionary& values, const NodeContext& context)
    : NeuronNode(find_builtin(model), values, context) {}

NeuronNode::NeuronNode(const NeuronDefinition& model, const Dictionary& values, const NodeContext& context)
    : model_(&model), now_(context.start) {
  Node::set_context(context);
  adopt(*Population::with_defaults(model, context.grid), context);
  if (!values.empty()) NeuronNode::set_status(values);
}

NeuronNode::NeuronNode(const NeuronNode& other) : Node(other), model_(other.model_) { *this = other; }

NeuronNode& NeuronNode::operator=(const NeuronNode& other) {
  if (this == &other) return *this;
  Node::operator=(other);
  model_ = other.model_;
  spikes_ = other.spikes_;
  currents_ = other.currents_;
  now_ = other.now_;
  has_started_ = other.has_started_;
  adopt(*other.neuron_, context());
  return *this;
}

NeuronNode::~NeuronNode() = default;

void NeuronNode::adopt(const Population& source, const NodeContext& context) {
  auto neuron = std::make_unique<Population>(*model_, source.grid());
  neuron->append(source, context.id);
  neuron->commit();
  if (context.grid != source.grid()) neuron->set_grid(context.grid);
  if (!spikes_.empty()) neuron->note_input(0, Signal::spikes, static_cast<std::int64_t>(spikes_.size()));
  if (!currents_.empty()) neuron->note_input(0, Signal::current, 0);
  neuron_ = std::move(neuron);
  is_prepared_ = false;
}

Texts NeuronNode::builtin_models() {
  Texts names;
  for (const auto& model : Catalog<NeuronDefinition>::all()) names.push_back(model.first);
  return names;
}

void NeuronNode::set_context(const NodeContext& next) {
  const NodeContext before = context();
  if (next.grid != before.grid && has_started_) {
    throw KernelException(model_->name, ": the resolution cannot change after the first event or update");
  }
  Node::set_context(next);
  if (next.grid != before.grid || next.id != before.id) adopt(*neuron_, next);
  for (auto* buffers : {&spikes_, &currents_}) {
    for (InputBuffer& buffer : *buffers) buffer.take(next.start < now_ ? 2 * never : next.start - 1);
  }
  now_ = next.start;
  is_prepared_ = false;
}

void NeuronNode::get_status(Dictionary& status) const {
  status.update(neuron_->status(0));
  status.set("model", model_->name);
}

void NeuronNode::set_status(const Dictionary& values) {
  std::vector<Setting> settings;
  for (const auto& [key, value] : values) {
    if (const Field* field = neuron_->find(key)) {
      settings.push_back({field, &value});
      continue;
    }
    const Dictionary current = status();
    if (!current.contains(key)) throw_unknown_key(model_->name, key, neuron_->keys());
    if (value != current.at(key)) throw BadProperty(model_->name, ": ", key, " is read-only, got ", value.describe());
  }
  try {
    in_context([&] { return model_->name; }, [&] { neuron_->set(0, settings, false); });
  } catch (...) {
    neuron_->roll_back();
    throw;
  }
  neuron_->commit();
  is_prepared_ = false;
}

void NeuronNode::pre_run_hook() {
  neuron_->prepare({.now = now_, .seed = context().seed});
  is_prepared_ = true;
}

void NeuronNode::update(Step origin, Step from, Step to) {
  const Step last = never / context().grid.tics_per_step;
  if (origin < 0 || origin > last || from < 0 || to < from || to > last - origin) {
    throw BadParameter(model_->name, ": update needs 0 <= origin, 0 <= from <= to and origin + to <= ", last, ", got ",
                       origin, ", ", from, " and ", to);
  }
  if (origin + from != now_) {
    throw BadParameter(model_->name, ": update must go on at step ", now_, ", but origin + from is ", origin + from);
  }
  if (!is_prepared_) NeuronNode::pre_run_hook();
  has_started_ |= from < to;
  while (now_ < origin + to) take_step();
}

void NeuronNode::take_step() {
  feed(spikes_, neuron_->spike_input, now_);
  feed(currents_, neuron_->current_input, now_);
  fired_.clear();
  neuron_->advance(now_, fired_);
  for (const Spike& spike : fired_) send_spike(spike.step);
  record_data(now_++);
}

bool NeuronNode::accepts(Signal signal, std::int64_t receptor) const {
  try {
    neuron_->check_input(0, signal, receptor);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void NeuronNode::handle(const SpikeEvent& event) {
  const auto count = static_cast<double>(event.multiplicity);
  in_context([&] { return join(model_->name, ": SpikeEvent"); },
             [&] {
               check_event(event, now_);
               if (count < 0) throw BadProperty("multiplicity must be non-negative, got ", event.multiplicity);
               if (model_->inputs == Inputs::counted && count > limits::spikes_per_step) {
                 throw BadProperty("multiplicity must not exceed ", limits::spikes_per_step, ", got ", count);
               }
             });
  neuron_->check_input(0, Signal::spikes, event.receptor);
  neuron_->note_input(0, Signal::spikes, event.receptor);
  has_started_ = true;
  switch (model_->inputs) {
    case Inputs::summed:
      return buffer_at(spikes_, 0).add(event.step(), event.weight * count);
    case Inputs::by_sign:
      return buffer_at(spikes_, event.weight < 0 ? 1 : 0).add(event.step(), event.weight * count);
    case Inputs::by_receptor:
      return buffer_at(spikes_, event.receptor - 1).add(event.step(), event.weight * count);
    case Inputs::counted:
      if (event.receptor == 0) buffer_at(spikes_, 0).add(event.step(), count);
  }
}

void NeuronNode::handle(const CurrentEvent& event) {
  in_context([&] { return join(model_->name, ": CurrentEvent"); },
             [&] {
               check_event(event, now_);
               require_finite("current", event.current);
             });
  neuron_->check_input(0, Signal::current, event.receptor);
  neuron_->note_input(0, Signal::current, event.receptor);
  is_prepared_ &= !currents_.empty();
  has_started_ = true;
  buffer_at(currents_, event.receptor).add(event.step(), event.weight * event.current);
}

double NeuronNode::sample(std::string_view recordable) const {
  const auto what = neuron_->find_recordable(0, recordable);
  if (!what) throw KeyError(model_->name, " has no recordable ", quoted(recordable));
  const std::uint32_t first = 0;
  double value = 0;
  neuron_->sample(*what, {&first, 1}, &value);
  return value;
}

}  // namespace nestling
