/// The parts of axmed._core. _core.pyi declares what they define, and the package's Python gives it its public shape.
#pragma once

#include <pybind11/pybind11.h>

namespace axmed::python {

void define_networks(pybind11::module_& module);
void define_commands(pybind11::module_& module);

}  // namespace axmed::python
