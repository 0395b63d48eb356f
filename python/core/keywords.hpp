/// Python's keywords, which are rows of the table of options, as a request.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "driver/options.hpp"
#include "job.hpp"

namespace axmed::python {

/// A keyword that is None counts as absent. Raises TypeError for one that the command does not have.
[[nodiscard]] Request request_of(options::Commands command, const py::dict& keywords);

/// From a buffer's format. Raises TypeError for other samples.
[[nodiscard]] SampleType sample_type_of(const py::buffer_info& buffer);

}  // namespace axmed::python
