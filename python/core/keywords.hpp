/// Converts Python's keyword arguments to a Request. Each keyword is a row of the option table.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "driver/options.hpp"
#include "job.hpp"

namespace axmed::python {

/// Returns the checked request. A keyword whose value is None counts as absent. Raises TypeError for a keyword that the
/// command does not have, or a value of the wrong type.
[[nodiscard]] Request request_of(options::Commands command, const py::dict& keywords);

/// Lists the command's keywords for write_commands.py, each as a dict of the facts in its row.
[[nodiscard]] py::list keywords_of(unsigned command);

/// Returns the sample type for the buffer's format code. Raises TypeError for an unsupported type.
[[nodiscard]] SampleType sample_type_of(const py::buffer_info& buffer);

}  // namespace axmed::python
