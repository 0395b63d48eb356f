/// Tables of the kinds of a thing, such as architectures. All that is true of a kind is a constant in a file of its
/// own, and other code walks the table. A kind's place in it is its value in the public enumeration.
#pragma once

#include <vector>

#include "axmed/words.hpp"

/// A row, which also declares its constant.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define AXMED_ROW(Info, constant) \
  [] {                            \
    extern const Info constant;   \
    return &constant;             \
  }()
// NOLINTEND(bugprone-macro-parentheses)

namespace axmed {

template <class Info>
using Table = std::vector<const Info*>;

/// Whether a word is one of those in a list, which spaces part.
[[nodiscard]] inline bool listed(std::string_view list, std::string_view word) {
  return (" " + std::string(list) + " ").find(" " + std::string(word) + " ") != std::string::npos;
}

template <class Choice, class Info>
[[nodiscard]] Spellings<Choice> spellings_of(const Table<Info>& table) {
  Spellings<Choice> names;
  for (const Info* row : table) names.emplace_back(row->name, static_cast<Choice>(names.size()));
  return names;
}

/// The names of the rows that pass a test, as in "a, b or c".
template <class Info, class Test>
[[nodiscard]] std::string names_where(const Table<Info>& table, const Test& test) {
  std::string names;
  for (const Info* row : table) names += test(*row) ? (names.empty() ? "" : ", ") + std::string(row->name) : "";
  const std::size_t last = names.rfind(", ");
  return last == std::string::npos ? names : names.replace(last, 1, " or");
}

template <class Info, class Choice>
[[nodiscard]] const Info& row_of(const Table<Info>& table, Choice choice) {
  const auto index = static_cast<std::size_t>(choice);
  if (index >= table.size()) throw InputError("an enumeration has a value that is none of its own");
  return *table[index];
}

}  // namespace axmed
