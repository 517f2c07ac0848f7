#include <pybind11/numpy.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "convert.hpp"
#include "nestling/core/errors.hpp"

namespace nestling::bindings {
namespace {

/// Deeper than any status dictionary; stops a list that contains itself.
constexpr int deepest_nesting = 16;

Value convert(py::handle object, Generation current, std::string_view key, int depth);

py::object attribute(py::handle object, PyObject* name) {
  PyObject* result = PyObject_GetAttr(object.ptr(), name);
  if (!result) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

std::string to_string(py::handle text) {
  Py_ssize_t size = 0;
  if (const char* data = PyUnicode_AsUTF8AndSize(text.ptr(), &size)) return {data, static_cast<std::size_t>(size)};
  PyErr_Clear();
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

Value convert_integer(py::handle integer, std::string_view key) {
  int overflow = 0;
  const std::int64_t value = PyLong_AsLongLongAndOverflow(integer.ptr(), &overflow);
  if (overflow) throw std::overflow_error(join(key, " is an integer of more than 64 bits"));
  return value;
}

/// The narrowest kind of list that holds all of `items`.
Value narrowed(Values items) {
  const auto all = [&](auto test) { return std::all_of(items.begin(), items.end(), test); };
  if (items.empty()) return Reals{};
  if (all([](const Value& item) { return item.get_if<std::int64_t>(); })) return Value(std::move(items)).integers();
  if (all([](const Value& item) { return item.get_if<std::int64_t>() || item.get_if<double>(); })) {
    return Value(std::move(items)).reals();
  }
  if (all([](const Value& item) { return item.get_if<std::string>(); })) return Value(std::move(items)).texts();
  return items;
}

Value convert_sequence(py::handle sequence, Generation current, std::string_view key, int depth) {
  PyObject** const first = PySequence_Fast_ITEMS(sequence.ptr());
  PyObject** const last = first + PySequence_Fast_GET_SIZE(sequence.ptr());
  if (std::all_of(first, last, [](PyObject* item) { return PyFloat_CheckExact(item); })) {
    Reals reals(static_cast<std::size_t>(last - first));
    std::transform(first, last, reals.begin(), [](PyObject* item) { return PyFloat_AS_DOUBLE(item); });
    return reals;
  }
  // Converting an item can run Python code, which could resize a list under us.
  const py::tuple snapshot(py::reinterpret_borrow<py::object>(sequence));
  Values items;
  items.reserve(snapshot.size());
  for (const py::handle item : snapshot) items.push_back(convert(item, current, key, depth + 1));
  return narrowed(std::move(items));
}

Dictionary convert_dict(py::handle dict, Generation current, int depth) {
  Dictionary dictionary;
  for (const auto& [borrowed_key, borrowed_value] : py::reinterpret_borrow<py::dict>(dict)) {
    if (!PyUnicode_Check(borrowed_key.ptr())) {
      throw py::type_error(join("keys must be strings, got ", std::string(py::repr(borrowed_key))));
    }
    const std::string key = to_string(borrowed_key);
    const auto value = py::reinterpret_borrow<py::object>(borrowed_value);
    dictionary.set(key, convert(value, current, key, depth + 1));
  }
  return dictionary;
}

template <class Number>
bool is_flat_array(py::handle object) {
  if (!py::array_t<Number, py::array::c_style>::check_(object)) return false;
  // Subclasses add meaning, such as a mask or a unit.
  return std::string_view(Py_TYPE(object.ptr())->tp_name) == "numpy.ndarray" &&
         py::reinterpret_borrow<py::array>(object).ndim() == 1;
}

template <class Number>
std::vector<Number> copy_array(py::handle object) {
  const auto array = py::reinterpret_borrow<py::array>(object);
  std::vector<Number> numbers(static_cast<std::size_t>(array.size()));
  // Byte by byte, since an array need not be aligned.
  std::copy_n(static_cast<const char*>(array.data()), array.nbytes(), reinterpret_cast<char*>(numbers.data()));
  return numbers;
}

Value convert(py::handle object, Generation current, std::string_view key, int depth) {
  PyObject* const raw = object.ptr();
  if (PyFloat_Check(raw)) return PyFloat_AS_DOUBLE(raw);
  if (PyBool_Check(raw)) return raw == Py_True;
  if (PyLong_Check(raw)) return convert_integer(object, key);
  if (PyUnicode_Check(raw)) return to_string(object);
  if (object.is_none()) return {};
  if (depth > deepest_nesting) throw TypeMismatch(key, " is nested more than ", deepest_nesting, " levels deep");
  if (PyDict_Check(raw)) return convert_dict(object, current, depth);
  if (PyList_Check(raw) || PyTuple_Check(raw)) return convert_sequence(object, current, key, depth);
  if (is_flat_array<double>(object)) return copy_array<double>(object);
  if (is_flat_array<std::int64_t>(object)) return copy_array<std::int64_t>(object);
  if (py::isinstance<Parameter>(object)) return object.cast<Parameter>();
  const auto values = py::module_::import("nestling._values");
  if (py::isinstance(object, values.attr("NodeCollection"))) return to_node_ids(object, current);
  return convert(values.attr("simplify")(object, to_python_text(key)), current, key, depth + 1);
}

}  // namespace

Value to_value(py::handle object, Generation current) { return convert(object, current, "the value", 0); }

Dictionary to_dictionary(py::handle mapping, Generation current) {
  if (mapping.is_none()) return {};
  if (PyDict_Check(mapping.ptr())) return convert_dict(mapping, current, 0);
  if (!py::hasattr(py::type::handle_of(mapping), "items")) {
    throw py::type_error(join("expected a dictionary, got ", Py_TYPE(mapping.ptr())->tp_name));
  }
  return convert_dict(py::dict(mapping.attr("items")()), current, 0);
}

std::vector<Dictionary> to_dictionaries(py::handle mappings, Generation current) {
  std::vector<Dictionary> dictionaries;
  for (const py::handle mapping : mappings) dictionaries.push_back(to_dictionary(mapping, current));
  return dictionaries;
}

py::object ids_of(py::handle collection, Generation current) {
  static PyObject* const ids_name = PyUnicode_InternFromString("_ids");
  static PyObject* const generation_name = PyUnicode_InternFromString("_generation");
  py::object ids = attribute(collection, ids_name);
  if (attribute(collection, generation_name).cast<Generation>() != current && py::len(ids) > 0) {
    collection.attr("_require_current")();
  }
  return ids;
}

NodeIds to_node_ids(py::handle node_collection, Generation current) {
  static PyObject* const start_name = PyUnicode_InternFromString("start");
  static PyObject* const step_name = PyUnicode_InternFromString("step");
  const py::object ids = ids_of(node_collection, current);
  if (!PyRange_Check(ids.ptr())) {
    const py::array_t<NodeId, py::array::c_style | py::array::forcecast> array(ids);
    return {array.data(), array.data() + array.size()};
  }
  NodeIds nodes(py::len(ids));
  auto next = attribute(ids, start_name).cast<NodeId>();
  const NodeId step = nodes.size() > 1 ? attribute(ids, step_name).cast<NodeId>() : 1;
  for (NodeId& node : nodes) node = std::exchange(next, next + step);
  return nodes;
}

}  // namespace nestling::bindings
