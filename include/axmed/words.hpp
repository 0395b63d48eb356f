/// For programs that talk to people: how the library's choices are spelt, and text that is safe to show.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "axmed/error.hpp"

namespace axmed {

template <class Choice>
using Spellings = std::vector<std::pair<std::string_view, Choice>>;

/// For CostModel, Engine, Method, ValueType, Border, Architecture, Format, ExportFormat, Device, FrontOf, Nans, Noise,
/// StopReason, Minimize, Reference. A choice's first spelling is its own.
template <class Choice>
[[nodiscard]] const Spellings<Choice>& spellings();

template <class Choice>
[[nodiscard]] std::string spelling(Choice choice) {
  for (const auto& [name, value] : spellings<Choice>()) {
    if (value == choice) return std::string(name);
  }
  return {};
}

/// The text with control characters as '?', for a message or a comment.
[[nodiscard]] std::string printable(std::string_view text);

/// The text as one word of a command that is shown to people, quoted if a shell would need that.
[[nodiscard]] std::string shell_word(std::string_view text);

/// Throws InputError, which lists the spellings, for a word that is none of them.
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
