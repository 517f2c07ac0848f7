#include "nestling/kernel/reference.hpp"
#include "shared_kernel.hpp"

namespace nestling::bindings {
namespace {

void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    const auto type = py::module_::import("nestling.NESTErrors").attr("_class_of")(error.kind());
    py::set_error(type, to_python_text(error.what()));
  }
}

void bind_parameter(py::module_& module) {
  py::class_<Parameter>(module, "Parameter")
      .def(py::init<double>())
      .def_static("make",
                  [](std::string_view type, py::handle specification) {
                    return Parameter::make(type, to_dictionary(specification, 0));
                  })
      .def_static("apply", [](std::string_view operation, const py::args& operands) {
        std::vector<Parameter> parameters;
        for (const py::handle operand : operands) parameters.push_back(operand.cast<Parameter>());
        return Parameter::apply(operation, parameters);
      });
}

void bind_settings(py::class_<SharedKernel>& type) {
  type.def("get_kernel_status",
           [](SharedKernel& self) {
             return self.call([](Kernel& kernel) { return to_python(kernel.get_kernel_status()); });
           })
      .def("get_kernel_value",
           [](SharedKernel& self, std::string_view key) {
             return self.call([&](Kernel& kernel) { return to_python(kernel.get_kernel_status(key)); });
           })
      .def("set_kernel_status",
           [](SharedKernel& self, py::handle values) {
             self.call([&](Kernel& kernel) { kernel.set_kernel_status(to_dictionary(values, self.generation())); });
           })
      .def("get_defaults",
           [](SharedKernel& self, std::string_view model) {
             return self.call([&](Kernel& kernel) { return to_python(kernel.get_defaults(model)); });
           })
      .def("describe",
           [](SharedKernel& self, std::string_view model) {
             return self.call([&](Kernel& kernel) { return to_python(kernel.describe(model)); });
           })
      .def("set_defaults",
           [](SharedKernel& self, std::string_view model, py::handle values) {
             self.call([&](Kernel& kernel) { kernel.set_defaults(model, to_dictionary(values, self.generation())); });
           })
      .def("copy_model", [](SharedKernel& self, std::string_view existing, std::string_view name, py::handle values) {
        self.call([&](Kernel& kernel) { kernel.copy_model(existing, name, to_dictionary(values, self.generation())); });
      });
}

void bind_simulation(py::class_<SharedKernel>& type) {
  type.def("generation", &SharedKernel::generation)
      .def("reset", &SharedKernel::reset)
      .def("after_fork", &SharedKernel::after_fork)
      .def("simulate", [](SharedKernel& self, double ms) { self.simulate(&Kernel::simulate, ms); })
      .def("run", [](SharedKernel& self, double ms) { self.simulate(&Kernel::run, ms); })
      .def("prepare",
           [](SharedKernel& self) {
             self.call([](Kernel& kernel) {
               const py::gil_scoped_release no_gil;
               kernel.prepare();
             });
           })
      .def("reset_network",
           [](SharedKernel& self, bool time) { self.call([&](Kernel& kernel) { kernel.reset_network(time); }); })
      .def("cleanup", [](SharedKernel& self) { self.call([](Kernel& kernel) { kernel.cleanup(); }); })
      .def("draw", [](SharedKernel& self, const Parameter& parameter) {
        return self.call([&](Kernel& kernel) { return kernel.draw(parameter); });
      });
}

}  // namespace

std::vector<Binder::Function>& Binder::all() {
  static std::vector<Function> functions;
  return functions;
}

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate_error);
  bind_parameter(module);
  module.def("describe_builtin_models", [] { return to_python(describe_builtin_models()); });
  py::class_<SharedKernel> kernel(module, "Kernel");
  kernel.def(py::init<py::object>());
  bind_settings(kernel);
  bind_simulation(kernel);
  for (const auto bind : Binder::all()) bind(module, kernel);
}

}  // namespace nestling::bindings
