/// Tables that list the kinds of something, such as the architectures or the devices. Everything about one kind is in
/// one constant, which is defined in that kind's own file, and other code iterates over the table. A kind's index in
/// the table equals its value in the public enumeration.
#pragma once

#include <vector>

#include "axmed/words.hpp"

/// One row of a table: the address of `constant`. The macro also declares the constant as extern, so that the kind's
/// file needs no header.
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

/// Whether `word` is one of the words in `list`, which are separated by spaces.
[[nodiscard]] inline bool listed(std::string_view list, std::string_view word) {
  return (" " + std::string(list) + " ").find(" " + std::string(word) + " ") != std::string::npos;
}

/// Pairs each row's name with the value of the enumeration `Choice` that equals the row's index.
template <class Choice, class Info>
[[nodiscard]] Spellings<Choice> spellings_of(const Table<Info>& table) {
  Spellings<Choice> names;
  for (const Info* row : table) names.emplace_back(row->name, static_cast<Choice>(names.size()));
  return names;
}

/// Returns the names of the rows that pass `test`, joined for a message, as in "a, b or c".
template <class Info, class Test>
[[nodiscard]] std::string names_where(const Table<Info>& table, const Test& test) {
  std::string names;
  for (const Info* row : table) names += test(*row) ? (names.empty() ? "" : ", ") + std::string(row->name) : "";
  const std::size_t last = names.rfind(", ");
  return last == std::string::npos ? names : names.replace(last, 1, " or");
}

/// Returns the row for a value of the enumeration. Throws InputError if the value is out of range.
template <class Info, class Choice>
[[nodiscard]] const Info& row_of(const Table<Info>& table, Choice choice) {
  const auto index = static_cast<std::size_t>(choice);
  if (index >= table.size()) throw InputError("an enumeration has a value that is none of its own");
  return *table[index];
}

}  // namespace axmed
