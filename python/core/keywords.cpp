/// Converts Python objects to option values. Most become text, so that they go through the same parsers as the command
/// line's words. Networks and images are passed as objects.
#include "keywords.hpp"

#include <algorithm>

namespace axmed::python {

SampleType sample_type_of(const py::buffer_info& buffer) {
  const char code = buffer.format.size() == 1 ? buffer.format[0] : '?';
  const bool is_long = (code == 'l' || code == 'L') && buffer.itemsize == 8;
  // The format codes are in the order of SampleType. A 64-bit integer has the code of long or of long long.
  const std::size_t index = std::string_view(is_long ? "BHfbhdiIlL" : "BHfbhdiIqQ").find(code);
  if (index == std::string_view::npos) throw py::type_error("samples are whole numbers, float32 or float64");
  return static_cast<SampleType>(index);
}

namespace {

using options::Binding;
using options::Value;

/// Copies an array of rows, columns and optional channels to an image. With 2 or 4 channels, the last is alpha.
Image image_of(py::handle given) {
  const py::buffer_info array = py::buffer(py::module_::import("numpy").attr("ascontiguousarray")(given)).request();
  const py::ssize_t channels = array.ndim == 3 ? array.shape[2] : 1;
  if (array.ndim < 2 || array.ndim > 3 || channels < 1 || channels > 4 || array.size == 0 ||
      std::cmp_greater(array.size / channels, max_pixels))
    throw InputError("an image is an array of rows, columns, and perhaps up to 4 channels");
  const auto* const bytes = static_cast<const unsigned char*>(array.ptr);
  return {static_cast<int>(array.shape[1]),
          static_cast<int>(array.shape[0]),
          {sample_type_of(array), static_cast<int>(channels), channels % 2 == 0},
          {bytes, bytes + array.size * array.itemsize}};
}

/// Converts an array of truth values to a footprint's text, such as 010/111/010.
std::string rows_of(py::handle given) {
  const py::module_ numpy = py::module_::import("numpy");
  std::string text;
  for (const auto& row : numpy.attr("atleast_2d")(numpy.attr("asarray")(given, "bool"))
                             .attr("tolist")()
                             .cast<std::vector<std::vector<bool>>>()) {
    if (!text.empty()) text += '/';
    for (const bool counts : row) text += counts ? '1' : '0';
  }
  return text;
}

/// Converts one object to a value for `binding`. Throws py::cast_error for an object of the wrong type.
Value value_of(py::handle given, const Binding& binding) {
  if (binding.count == Binding::none) return {given.cast<bool>() ? "1" : "0"};
  if (py::isinstance<Network>(given)) return {.object = given.cast<Network>()};
  if (py::hasattr(given, "__float__") && py::getattr(given, "ndim", py::int_(0)).cast<int>() == 0) {
    const auto number = py::reinterpret_borrow<py::object>(given);
    const py::float_ real(number);  // Counts are often written as 2e6.
    return {py::repr(real.attr("is_integer")().cast<bool>() ? py::object(py::int_(number)) : py::object(real)), true};
  }
  if (binding.numeric) throw py::cast_error();
  if (py::isinstance<py::str>(given) || py::isinstance<py::bytes>(given) || py::hasattr(given, "__fspath__"))
    return {given.cast<std::filesystem::path>().string()};
  if (binding.joint != 0) {
    const auto [first, second] = given.cast<std::pair<int, int>>();
    return {std::to_string(first) + binding.joint + std::to_string(second)};
  }
  if (binding.has_rows) return {rows_of(given)};
  if (!py::isinstance<py::buffer>(given)) throw py::cast_error();
  return {.object = image_of(given)};
}

/// Converts a keyword's argument to values. If the option takes several values, a list, a tuple or a one-dimensional
/// array gives its items, a dict gives its items as NAME=VALUE, and any other object is a single value.
options::Values values_of(py::handle given, const Binding& binding) {
  options::Values values;
  if (binding.count <= Binding::one ||
      !(py::isinstance<py::list>(given) || py::isinstance<py::tuple>(given) || py::isinstance<py::dict>(given) ||
        py::getattr(given, "ndim", py::int_(0)).cast<int>() == 1))
    return {value_of(given, binding)};
  for (const py::handle item : given) {
    values.push_back(value_of(item, binding));
    if (py::isinstance<py::dict>(given)) values.back().text += "=" + value_of(given[item], binding).text;
  }
  return values;
}

}  // namespace

py::list keywords_of(unsigned command) {
  using namespace py::literals;
  Request request;
  py::list rows;
  for (const auto& option : options::table(request, static_cast<options::Commands>(command), options::Caller::python)) {
    const Binding& value = option.value;
    if (option.rules.positional) continue;
    rows.append(py::dict("name"_a = option.name, "help"_a = option.full_help(), "kind"_a = value.kind,
                         "switch"_a = value.count == Binding::none, "several"_a = value.count > Binding::one,
                         "numeric"_a = value.numeric, "whole"_a = value.whole));
  }
  return rows;
}

Request request_of(options::Commands command, const py::dict& keywords) {
  Request request;
  std::vector<options::Option> table = options::table(request, command, options::Caller::python);
  for (const auto& [key, given] : keywords) {
    std::string name = py::str(key);
    if (name.ends_with('_')) name.pop_back();  // from_ and lambda_.
    const auto option = std::ranges::find(table, name, &options::Option::name);
    if (option == table.end()) throw py::type_error("unexpected keyword " + std::string(py::repr(key)));
    try {
      if (!given.is_none()) option->give(values_of(given, option->value));
    } catch (const py::cast_error&) {
      throw py::type_error("`" + name + "` cannot be " + std::string(py::repr(given)));
    }
  }
  options::conclude(request, command, table);
  return request;
}

}  // namespace axmed::python
