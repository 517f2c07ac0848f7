#include <pybind11/numpy.h>

#include <algorithm>
#include <memory>

#include "convert.hpp"

namespace nestling::bindings {
namespace {

/// Below this length a copy is cheaper than handing the memory over.
constexpr std::size_t shortest_moved_list = 1024;

/// Lets us move out of a value that we own: `Value` itself only gives read access.
template <class T>
T& owned(const T& part) {
  return const_cast<T&>(part);
}

template <class Number>
py::object to_array(std::vector<Number>& numbers) {
  // An empty array holds floats in PyNEST, whatever it would hold otherwise.
  if (numbers.empty()) return py::array_t<double>(0);
  const auto size = static_cast<py::ssize_t>(numbers.size());
  if (numbers.size() < shortest_moved_list) return py::array_t<Number>(size, numbers.data());
  auto kept = std::make_unique<std::vector<Number>>(std::move(numbers));
  const py::capsule owner(kept.get(), [](void* held) { delete static_cast<std::vector<Number>*>(held); });
  return py::array_t<Number>(size, kept.release()->data(), owner);
}

template <class List, class Convert>
py::list to_list(const List& items, Convert convert) {
  py::list list(items.size());
  Py_ssize_t index = 0;
  for (const auto& item : items) PyList_SET_ITEM(list.ptr(), index++, convert(item).release().ptr());
  return list;
}

py::list to_text_list(const Texts& texts) {
  // A million synapses name the same model: they share one string.
  const std::string* previous = nullptr;
  py::object shared;
  return to_list(texts, [&](const std::string& text) {
    if (!previous || *previous != text) shared = to_python_text(text);
    previous = &text;
    return shared;
  });
}

py::dict to_dict(const Dictionary& dictionary) {
  std::vector<const Dictionary::Entry*> entries;
  for (const auto& entry : dictionary) entries.push_back(&entry);
  std::sort(entries.begin(), entries.end(), [](const auto* a, const auto* b) { return a->first < b->first; });
  py::dict dict;
  for (const auto* entry : entries) dict[to_python_text(entry->first)] = to_python(std::move(owned(entry->second)));
  return dict;
}

bool is_matrix(const Values& rows) {
  return !rows.empty() && std::all_of(rows.begin(), rows.end(), [&](const Value& row) {
    return (row.get_if<Reals>() || row.get_if<Integers>()) && row.size() == rows.front().size();
  });
}

}  // namespace

py::str to_python_text(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape");
  if (!decoded) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): its items are moved out, through `owned`.
py::list to_python_items(Value list) {
  if (const auto* reals = list.get_if<Reals>()) return to_list(*reals, [](double x) { return py::float_(x); });
  if (const auto* texts = list.get_if<Texts>()) return to_text_list(*texts);
  if (const auto* values = list.get_if<Values>()) {
    return to_list(*values, [](const Value& value) { return to_python(std::move(owned(value))); });
  }
  const auto to_int = [](std::int64_t x) { return py::int_(x); };
  if (const auto* integers = list.get_if<Integers>()) return to_list(*integers, to_int);
  return to_list(list.integers(), to_int);
}

py::object to_python(Value value) {
  if (const auto* real = value.get_if<double>()) return py::float_(*real);
  if (const auto* integer = value.get_if<std::int64_t>()) return py::int_(*integer);
  if (const auto* flag = value.get_if<bool>()) return py::bool_(*flag);
  if (const auto* text = value.get_if<std::string>()) return to_python_text(*text);
  if (const auto* reals = value.get_if<Reals>()) return to_array(owned(*reals));
  if (const auto* integers = value.get_if<Integers>()) return to_array(owned(*integers));
  if (const auto* dictionary = value.get_if<Dictionary>()) return to_dict(*dictionary);
  if (const auto* parameter = value.get_if<Parameter>()) {
    return py::module_::import("nestling._parameter").attr("Parameter")(*parameter);
  }
  if (const auto* nodes = value.get_if<NodeIds>()) {
    const py::array_t<NodeId> ids(static_cast<py::ssize_t>(nodes->size()), nodes->data());
    return py::module_::import("nestling._node_collection").attr("from_sorted")(ids);
  }
  if (const auto* rows = value.get_if<Values>(); rows && is_matrix(*rows)) {
    return py::module_::import("numpy").attr("array")(to_python_items(std::move(value)));
  }
  if (value.is_list()) return to_python_items(std::move(value));
  return py::none();
}

}  // namespace nestling::bindings
