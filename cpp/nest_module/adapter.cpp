#include "nestling/nest_module/adapter.hpp"

#include <array>
#include <utility>

#include "nestling/neurons/definition.hpp"

namespace nestling {
namespace {

/// Runs `action`, and throws NEST's class for any error of ours.
template <class Action>
void with_nest_errors(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    struct Translated : nest::KernelException {
      explicit Translated(const Error& ours) : nest::KernelException(ours.what()), kind(ours.kind()) {}
      std::string exception_name() const override { return kind; }
      std::string kind;
    };
    throw Translated(error);
  }
}

TimeGrid nest_grid() { return {nest::Time::get_tics_per_ms(), nest::Time::get_tics_per_step()}; }

std::uint32_t nest_seed() {
  ::Dictionary status;
  nest::kernel().random_manager.get_status(status);
  return static_cast<std::uint32_t>(status.get<long>(nest::names::rng_seed));
}

any_type to_nest(const Value& value) {
  return std::visit(
      []<class T>(const T& held) -> any_type {
        if constexpr (std::is_same_v<T, Values> || !std::is_constructible_v<any_type, T>) {
          return {};
        } else {
          return held;
        }
      },
      value.variant());
}

/// Draws a parameter of NEST from the stream that NEST's own models would use.
Value from_nest(const ::Dictionary& values, const std::string& key, nest::Node* node) {
  return std::visit(
      [&]<class T>(const T& held) -> Value {
        if constexpr (std::is_same_v<T, std::shared_ptr<nest::Parameter>>) {
          double drawn = 0;
          nest::update_value_param(values, key, drawn, node);
          return drawn;
        } else if constexpr (std::is_same_v<T, EmptyList>) {
          return Reals();
        } else if constexpr (std::is_same_v<T, AnyVector>) {
          Values elements;
          for (const any_type& element : held) {
            ::Dictionary one;
            one[key] = element;
            elements.push_back(from_nest(one, key, node));
          }
          return elements;
        } else if constexpr (std::is_constructible_v<Value, T>) {
          return held;
        } else {
          throw TypeMismatch(key, " cannot be a ", pretty_typename<T>());
        }
      },
      values.at(key));
}

}  // namespace

NestAdapter::NestAdapter(std::string_view model) : neuron_(model, {}, {.grid = nest_grid()}) {}

NestAdapter::NestAdapter(const NestAdapter& other) : ArchivingNode(other), neuron_(other.neuron_) {}

void NestAdapter::calibrate_time(const nest::TimeConverter&) { neuron_.set_context({.grid = nest_grid()}); }

void NestAdapter::get_status(::Dictionary& status) const {
  const Dictionary own = neuron_.status();
  for (const Field& field : neuron_.definition().fields) {
    if (field.listed) status[field.name] = to_nest(own.at(field.name));
  }
  status[nest::names::recordables] = own.at("recordables").texts();
  ArchivingNode::get_status(status);
}

void NestAdapter::set_status(const ::Dictionary& values) {
  with_nest_errors([&] {
    Dictionary own;
    for (const Field& field : neuron_.definition().fields) {
      if (!field.readable || !values.known(field.name)) continue;
      values.mark_as_accessed(field.name);
      own.set(field.name, from_nest(values, field.name, this));
    }
    if (bool ignores = false; values.update_value(nest::names::ignore_and_spike, ignores) && ignores) {
      throw NotImplemented("nestling's models lack ignore_and_spike");
    }
    NeuronNode changed = neuron_;
    changed.set_status(own);
    ArchivingNode::set_status(values);
    neuron_ = changed;
  });
}

std::size_t NestAdapter::send_test_event(nest::Node& target, std::size_t receptor, nest::synindex, bool) {
  nest::SpikeEvent event;
  event.set_sender(*this);
  return target.handles_test_event(event, receptor);
}

std::size_t NestAdapter::checked_receptor(Signal signal, std::size_t receptor) const {
  if (neuron_.accepts(signal, static_cast<std::int64_t>(receptor))) return receptor;
  throw nest::UnknownReceptorType(static_cast<long>(receptor), get_name());
}

std::size_t NestAdapter::handles_test_event(nest::SpikeEvent&, std::size_t receptor) {
  return checked_receptor(Signal::spikes, receptor);
}

std::size_t NestAdapter::handles_test_event(nest::CurrentEvent&, std::size_t receptor) {
  return checked_receptor(Signal::current, receptor);
}

std::size_t NestAdapter::handles_test_event(nest::DataLoggingRequest& request, std::size_t receptor) {
  checked_receptor(Signal::probe, receptor);
  if (recordable_names_.empty()) {
    recordable_names_ = neuron_.recordables();
    for (std::size_t i = 0; i < recordable_names_.size(); ++i) recordables_.insert(recordable_names_[i], {*this, i});
  }
  return logger_.connect_logging_device(request, recordables_);
}

template <class Event>
void NestAdapter::receive(const Event& event) {
  // NEST does not update a frozen node, so nothing else would ever drop its input.
  if (is_frozen()) {
    NodeContext context = neuron_.context();
    context.start = std::max(neuron_.now(), nest::kernel().simulation_manager.get_slice_origin().get_steps());
    neuron_.set_context(context);
  }
  with_nest_errors([&] { neuron_.handle(event); });
}

void NestAdapter::handle(nest::SpikeEvent& event) {
  receive(SpikeEvent{.stamp = event.get_stamp().get_steps(),
                     .delay = event.get_delay_steps(),
                     .weight = event.get_weight(),
                     .multiplicity = static_cast<std::int64_t>(event.get_multiplicity()),
                     .receptor = static_cast<std::int64_t>(event.get_rport())});
}

void NestAdapter::handle(nest::CurrentEvent& event) {
  receive(CurrentEvent{.stamp = event.get_stamp().get_steps(),
                       .delay = event.get_delay_steps(),
                       .weight = event.get_weight(),
                       .current = event.get_current(),
                       .receptor = static_cast<std::int64_t>(event.get_rport())});
}

void NestAdapter::init_buffers_() {
  logger_.reset();
  clear_history();
}

void NestAdapter::pre_run_hook() {
  logger_.init();
  const Step now = nest::kernel().simulation_manager.get_time().get_steps();
  const Seed seed{nest_seed(), neuron_.context().seed.trial + (now < neuron_.now() ? 1 : 0)};
  with_nest_errors([&] {
    neuron_.set_context({nest_grid(), seed, static_cast<NodeId>(get_node_id()), now});
    neuron_.pre_run_hook();
  });
}

void NestAdapter::update(const nest::Time& origin, long from, long to) {
  const Step first = origin.get_steps();
  with_nest_errors([&] {
    if (neuron_.now() != first + from) {  // It was frozen, and has been thawed between two calls of Run.
      NodeContext context = neuron_.context();
      context.start = first + from;
      neuron_.set_context(context);
    }
    for (long lag = from; lag < to; ++lag) {
      neuron_.update(first, lag, lag + 1);
      for (const SpikeEvent& spike : neuron_.take_spikes()) {
        for (std::int64_t i = 0; i < spike.multiplicity; ++i) set_spiketime(nest::Time::step(spike.stamp));
        nest::SpikeEvent event;
        event.set_multiplicity(static_cast<std::size_t>(spike.multiplicity));
        nest::kernel().event_delivery_manager.send(*this, event, lag);
      }
      logger_.record_data(first + lag);
    }
  });
}

namespace {

// The module's entry point is in this file too, because each file that includes NEST's headers is slow to compile.
constexpr std::array offered{NESTLING_OFFERED_MODELS};

/// NEST makes a model's prototype with no arguments, so each model needs a type.
template <std::size_t Index>
struct Offered : NestAdapter {
  Offered() : NestAdapter(offered[Index]) {}
};

template <std::size_t... Index>
void register_models(std::index_sequence<Index...>) {
  (nest::register_node_model<Offered<Index>>(join("nestling_", offered[Index])), ...);
}

}  // namespace

struct NestModule : nest::NESTExtensionInterface {
  void initialize() override {
    with_nest_errors([] { register_models(std::make_index_sequence<offered.size()>()); });
  }
};

}  // namespace nestling

__attribute__((visibility("default"))) nestling::NestModule nestlingmodule_LTX_module;
