/// Python's keywords, which are the command's flags, as the library's parameters.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "axmed/study.hpp"
#include "axmed/words.hpp"
#include "job.hpp"

namespace axmed::python {

class Keywords {
 public:
  explicit Keywords(const py::dict& given) : left_(given.attr("copy")()) {
    if (py::str("none").equal(left_.attr("get")("pipeline"))) left_["pipeline"] = 0;
  }

  /// Leaves the value as it is if the keyword is absent or None.
  template <class Value>
  Keywords& take(const char* name, Value& value) {
    const py::object given = left_.attr("pop")(name, py::none());
    try {
      if (!given.is_none()) read(given, value);
    } catch (const py::cast_error&) {
      throw py::type_error("`" + std::string(name) + "` cannot be " + std::string(py::repr(given)));
    } catch (const InputError& error) {
      throw InputError("`" + std::string(name) + "`: " + error.what());
    }
    return *this;
  }

  template <class Value>
  [[nodiscard]] Value get(const char* name, Value otherwise = {}) {
    take(name, otherwise);
    return otherwise;
  }

  /// Raises TypeError for a keyword that nothing took.
  void finish() const;

  [[nodiscard]] ReadOptions reading();
  [[nodiscard]] Pricing pricing();
  [[nodiscard]] DesignRequest search(Job& job);
  [[nodiscard]] ExportParams circuit(ExportFormat format);
  [[nodiscard]] Target target(Job& job);
  [[nodiscard]] StudyParams study(Job& job);

 private:
  template <class Value>
  static void read(py::handle given, Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      value = spelt<Value>(given.cast<std::string>());
    } else if constexpr (std::is_integral_v<Value> && sizeof(Value) == 8) {  // Counts are often written as 2e6.
      const bool whole = py::isinstance<py::float_>(given) && given.attr("is_integer")().cast<bool>();
      value = (whole ? py::int_(py::reinterpret_borrow<py::object>(given)) : given).cast<Value>();
    } else {
      value = given.cast<Value>();
    }
  }
  template <class Value>
  static void read(py::handle given, std::optional<Value>& value) {
    read(given, value.emplace());
  }
  /// One value stands for a list of it.
  template <class Value>
  static void read(py::handle given, std::vector<Value>& values) {
    values.clear();
    if (!py::isinstance<py::list>(given) && !py::isinstance<py::tuple>(given))
      return read(given, values.emplace_back());
    for (const py::handle item : given) read(item, values.emplace_back());
  }
  static void read(py::handle given, std::optional<Network>& net) { net = given.cast<Network>(); }
  /// "5x3" or (5, 3).
  static void read(py::handle given, Window& window);
  static void read(py::handle given, Image& image);
  static void read(py::handle given, Pictures& pictures);

  py::dict left_;
};

/// From a buffer's format. Raises TypeError for other samples.
[[nodiscard]] SampleType sample_type_of(const py::buffer_info& buffer);

}  // namespace axmed::python
