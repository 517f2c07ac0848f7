#pragma once

#include <pybind11/pybind11.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nestling/core/dictionary.hpp"

namespace nestling::bindings {

namespace py = pybind11;

/// Counts the networks that a kernel has held. A collection belongs to the one in which it was made.
using Generation = std::int64_t;

/// Python to C++. A collection from another generation than `current` is refused.
Value to_value(py::handle object, Generation current);
Dictionary to_dictionary(py::handle mapping, Generation current);
std::vector<Dictionary> to_dictionaries(py::handle mappings, Generation current);
NodeIds to_node_ids(py::handle node_collection, Generation current);
/// The `_ids` of a NodeCollection or SynapseCollection.
py::object ids_of(py::handle collection, Generation current);

/// C++ to Python, with PyNEST's types. Long lists become NumPy arrays without a copy.
py::object to_python(Value value);
/// One item for each element of a list, as a Python list.
py::list to_python_items(Value list);
/// Bytes that are not UTF-8, as a file name may hold, survive the round trip.
py::str to_python_text(std::string_view text);

}  // namespace nestling::bindings
