// Python's dicts to the core's structs. _core.pyi describes them.
#pragma once

#include "gdmocde/solve.hpp"

#include <pybind11/pybind11.h>

namespace gdmocde::bindings {

Case read_case(const pybind11::handle& source);
Options read_options(const pybind11::handle& source);
Schedule read_schedule(const pybind11::handle& source);
pybind11::dict default_options();

} // namespace gdmocde::bindings
