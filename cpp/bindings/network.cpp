#include <pybind11/numpy.h>

#include "shared_kernel.hpp"

namespace nestling::bindings {
namespace {

/// A SynapseCollection holds its connections as the rows of one array.
class Connections {
 public:
  Connections(py::handle collection, Generation current) : rows_(ids_of(collection, current)) {}
  std::span<const ConnectionId> span() const {
    return {reinterpret_cast<const ConnectionId*>(rows_.data()), static_cast<std::size_t>(rows_.size() / columns)};
  }

  static py::object to_rows(std::vector<ConnectionId> connections) {
    auto kept = std::make_unique<std::vector<ConnectionId>>(std::move(connections));
    const auto count = static_cast<py::ssize_t>(kept->size());
    const py::capsule owner(kept.get(), [](void* held) { delete static_cast<std::vector<ConnectionId>*>(held); });
    return Rows({count, columns}, reinterpret_cast<const std::uint32_t*>(kept.release()->data()), owner);
  }

 private:
  using Rows = py::array_t<std::uint32_t, py::array::c_style | py::array::forcecast>;
  static_assert(std::has_unique_object_representations_v<ConnectionId> && alignof(ConnectionId) == 4);
  static constexpr py::ssize_t columns = sizeof(ConnectionId) / sizeof(std::uint32_t);
  Rows rows_;
};

bool is_sequence(py::handle values) { return PyList_Check(values.ptr()) || PyTuple_Check(values.ptr()); }

py::object create(SharedKernel& self, std::string_view model, py::handle number, py::handle values) {
  return self.call([&](Kernel& kernel) -> py::object {
    const Generation current = self.generation();
    const std::int64_t count = to_value(number, current).integer("the number of nodes");
    const NodeIds nodes = is_sequence(values) ? kernel.create_each(model, to_dictionaries(values, current))
                                              : kernel.create(model, count, to_dictionary(values, current));
    return py::make_tuple(nodes.front(), current);
  });
}

py::object get_nodes(SharedKernel& self, py::handle nodes, std::string_view key) {
  return self.call([&](Kernel& kernel) -> py::object {
    return to_python_items(kernel.get(to_node_ids(nodes, self.generation()), key));
  });
}

py::object get_node_statuses(SharedKernel& self, py::handle nodes) {
  return self.call([&](Kernel& kernel) -> py::object {
    py::list statuses;
    for (const NodeId node : to_node_ids(nodes, self.generation())) statuses.append(to_python(kernel.get_status(node)));
    return statuses;
  });
}

void set_nodes(SharedKernel& self, py::handle nodes, py::handle values) {
  self.call([&](Kernel& kernel) {
    const Generation current = self.generation();
    const NodeIds ids = to_node_ids(nodes, current);
    if (is_sequence(values)) return kernel.set_each(ids, to_dictionaries(values, current));
    kernel.set(ids, to_dictionary(values, current));
  });
}

void connect(SharedKernel& self, py::handle sources, py::handle targets, py::handle rule, py::handle synapse) {
  self.call([&](Kernel& kernel) {
    const Generation current = self.generation();
    const NodeIds from = to_node_ids(sources, current);
    const NodeIds to = to_node_ids(targets, current);
    const Dictionary how = to_dictionary(rule, current);
    if (is_sequence(synapse)) {
      const auto kinds = to_dictionaries(synapse, current);
      const py::gil_scoped_release no_gil;
      kernel.connect_collocated(from, to, how, kinds);
    } else {
      const Dictionary kind = to_dictionary(synapse, current);
      const py::gil_scoped_release no_gil;
      kernel.connect(from, to, how, kind);
    }
  });
}

py::object find_connections(SharedKernel& self, py::handle sources, py::handle targets, py::handle model,
                            py::handle label) {
  return self.call([&](Kernel& kernel) -> py::object {
    const Generation current = self.generation();
    ConnectionFilter filter;
    if (!sources.is_none()) filter.sources = to_node_ids(sources, current);
    if (!targets.is_none()) filter.targets = to_node_ids(targets, current);
    if (!model.is_none()) filter.synapse_model = to_value(model, current).text("synapse_model");
    if (!label.is_none()) filter.synapse_label = to_value(label, current).integer("synapse_label");
    std::vector<ConnectionId> found;
    {
      const py::gil_scoped_release no_gil;
      found = kernel.get_connections(filter);
    }
    return py::make_tuple(Connections::to_rows(std::move(found)), current);
  });
}

py::object get_connections(SharedKernel& self, py::handle connections, std::string_view key) {
  return self.call([&](Kernel& kernel) -> py::object {
    return to_python_items(kernel.get(Connections(connections, self.generation()).span(), key));
  });
}

py::object get_connection_statuses(SharedKernel& self, py::handle collection) {
  return self.call([&](Kernel& kernel) -> py::object {
    const Connections connections(collection, self.generation());
    py::list statuses;
    for (const ConnectionId& id : connections.span()) statuses.append(to_python(kernel.get_status(id)));
    return statuses;
  });
}

void set_connections(SharedKernel& self, py::handle collection, py::handle values) {
  self.call([&](Kernel& kernel) {
    const Generation current = self.generation();
    const Connections connections(collection, current);
    if (is_sequence(values)) return kernel.set_each(connections.span(), to_dictionaries(values, current));
    kernel.set(connections.span(), to_dictionary(values, current));
  });
}

void remove_connections(SharedKernel& self, py::handle connections) {
  self.call([&](Kernel& kernel) { kernel.disconnect(Connections(connections, self.generation()).span()); });
}

void disconnect(SharedKernel& self, py::handle sources, py::handle targets, py::handle rule, py::handle synapse) {
  self.call([&](Kernel& kernel) {
    const Generation current = self.generation();
    kernel.disconnect(to_node_ids(sources, current), to_node_ids(targets, current), to_dictionary(rule, current),
                      to_dictionary(synapse, current));
  });
}

const Binder network_binder([](py::module_&, py::class_<SharedKernel>& type) {
  type.def("size", [](SharedKernel& self) { return self.call([](Kernel& kernel) { return kernel.size(); }); })
      .def("create", create)
      .def("get_nodes", get_nodes)
      .def("get_node_statuses", get_node_statuses)
      .def("set_nodes", set_nodes)
      .def("connect", connect)
      .def("find_connections", find_connections)
      .def("get_connections", get_connections)
      .def("get_connection_statuses", get_connection_statuses)
      .def("set_connections", set_connections)
      .def("remove_connections", remove_connections)
      .def("disconnect", disconnect);
});

}  // namespace
}  // namespace nestling::bindings
