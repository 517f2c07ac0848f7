// Single neurons with no kernel, which `nestling.nodes` gives their Python form, and modules of users' models.
#include "nestling/neurons/definition.hpp"
#include "nestling/node_api/neuron_node.hpp"
#include "shared_kernel.hpp"

namespace nestling::bindings {
namespace {

NeuronNode make_neuron(std::string_view model, py::handle values, double resolution, std::int64_t seed,
                       std::int64_t id) {
  const auto in_range = [](std::string_view key, std::int64_t value) {
    constexpr auto highest = std::numeric_limits<std::uint32_t>::max();
    if (value < 1 || value > highest) throw BadProperty(key, " must be from 1 to ", highest, ", got ", value);
    return static_cast<std::uint32_t>(value);
  };
  return NeuronNode(model, to_dictionary(values, 0),
                    {TimeGrid::with_resolution(resolution), {in_range("rng_seed", seed)}, in_range("node_id", id)});
}

void update(NeuronNode& neuron, Step origin, Step from, Step to) {
  constexpr Step steps_between_signal_checks = 1000;
  for (; from >= 0 && from < to && to - from > steps_between_signal_checks; from += steps_between_signal_checks) {
    neuron.update(origin, from, from + steps_between_signal_checks);
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
  neuron.update(origin, from, to);
}

DataLoggingRequest to_request(py::handle request) {
  const auto member = [&](const char* name) { return to_value(request.attr(name), 0); };
  return {member("record_from").texts("record_from"), member("interval").real("interval"),
          member("offset").real("offset"), static_cast<NodeId>(member("sender").integer("sender"))};
}

py::dict take_samples(NeuronNode& neuron, py::handle given) {
  const DataLoggingRequest request = to_request(given);
  DataLoggingReply reply = neuron.handle(request);
  py::dict columns;
  columns["times"] = to_python(std::move(reply.times));
  for (std::size_t i = 0; i < reply.values.size(); ++i) {
    columns[to_python_text(request.record_from[i])] = to_python(std::move(reply.values[i]));
  }
  return columns;
}

template <class Event>
void handle(NeuronNode& neuron, py::handle event) {
  const auto member = [&](const char* name) { return to_value(event.attr(name), 0); };
  Event converted{.stamp = member("stamp").integer("stamp"),
                  .delay = member("delay").integer("delay"),
                  .weight = member("weight").real("weight"),
                  .receptor = member("receptor").integer("receptor")};
  if constexpr (std::is_same_v<Event, SpikeEvent>) {
    converted.multiplicity = member("multiplicity").integer("multiplicity");
  } else {
    converted.current = member("current").real("current");
  }
  neuron.handle(converted);
}

py::list take_spikes(NeuronNode& neuron) {
  py::list spikes;
  for (const SpikeEvent& spike : neuron.take_spikes()) {
    spikes.append(py::make_tuple(spike.stamp, spike.multiplicity, spike.sender));
  }
  return spikes;
}

const Binder node_binder([](py::module_& module, py::class_<SharedKernel>& kernel_type) {
  kernel_type.def("install", [](SharedKernel& self, std::string_view name) {
    self.call([&](Kernel& kernel) { kernel.install(name); });
  });
  py::class_<NeuronNode>(module, "Neuron")
      .def(py::init(&make_neuron))
      .def_static("summaries",
                  [] {
                    py::dict summaries;
                    for (const std::string& model : NeuronNode::builtin_models()) {
                      summaries[to_python_text(model)] = NeuronNode(model).definition().summary;
                    }
                    return summaries;
                  })
      .def("copy", [](const NeuronNode& self) { return self; })
      .def("__deepcopy__", [](const NeuronNode& self, py::handle) { return self; })
      .def("now", &NeuronNode::now)
      .def("get_status", [](const NeuronNode& self) { return to_python(self.status()); })
      .def("set_status", [](NeuronNode& self, py::handle values) { self.set_status(to_dictionary(values, 0)); })
      .def("pre_run_hook", &NeuronNode::pre_run_hook)
      .def("update", update)
      .def("handle_spike", handle<SpikeEvent>)
      .def("handle_current", handle<CurrentEvent>)
      .def("connect_logging_device",
           [](NeuronNode& self, py::handle request) { self.connect_logging_device(to_request(request)); })
      .def("take_samples", take_samples)
      .def("take_spikes", take_spikes);
});

}  // namespace
}  // namespace nestling::bindings
