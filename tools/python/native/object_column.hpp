// Columns of Python objects.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>
#include <string>

#include "column.hpp"

namespace setjoin::python {

/// Reads an iterable once, on the calling thread, and copies what it holds. `converter` is a Converter of _objects.py,
/// for all that is not plainly a value or a list.
std::unique_ptr<column> column_of_objects(nanobind::handle rows, std::string name, nanobind::object converter);

}  // namespace setjoin::python
