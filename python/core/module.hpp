/// The parts of the extension module axmed._core. _core.pyi declares what they define, and the Python code in
/// python/axmed/ builds the public API on them.
#pragma once

#include <pybind11/pybind11.h>

namespace axmed::python {

void define_networks(pybind11::module_& module);
void define_commands(pybind11::module_& module);

}  // namespace axmed::python
