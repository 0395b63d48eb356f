/// Helpers for programs with a user interface: the names of the values of the library's enums, and functions that make
/// text safe to show.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "axmed/error.hpp"

namespace axmed {

/// The names of an enum's values, as flags and Python's keywords spell them.
template <class Choice>
using Spellings = std::vector<std::pair<std::string_view, Choice>>;

/// Returns the names of an enum's values. It is defined for CostModel, Engine, Method, ValueType, Border, Architecture,
/// Format, ExportFormat, Device, FrontOf, Nans, Noise, StopReason, Minimize, Reference, Replace and MemoryPorts. If a
/// value has several names, the first is its main name.
template <class Choice>
[[nodiscard]] const Spellings<Choice>& spellings();

/// Returns the main name of an enum's value.
template <class Choice>
[[nodiscard]] std::string spelling(Choice choice) {
  for (const auto& [name, value] : spellings<Choice>()) {
    if (value == choice) return std::string(name);
  }
  return {};
}

/// Returns the text with each control character replaced by '?', for use in a message or a comment.
[[nodiscard]] std::string printable(std::string_view text);

/// Returns the text as one word of a shell command that is shown to people, in quotes if a shell would need them.
[[nodiscard]] std::string shell_word(std::string_view text);

/// Returns the value that `word` names. For an unknown word, throws InputError with a list of the valid names.
template <class Choice>
[[nodiscard]] Choice spelt(std::string_view word, const Spellings<Choice>& names = spellings<Choice>()) {
  std::string all;
  for (const auto& [name, value] : names) {
    if (name == word) return value;
    all.append(all.empty() ? "" : ", ").append(name);
  }
  throw InputError("'" + printable(word) + "' is not one of " + all);
}

}  // namespace axmed
