/// The functions of a text, and the one piece of it that holds the network.
#pragma once

#include <optional>

#include "axmed/io.hpp"
#include "formats/code/syntax.hpp"

namespace axmed::code {

struct Function {
  std::string_view name;
  Tokens whole;
  Tokens result;  ///< What stands before the name.
  Tokens parameters;
  Tokens body;
};

struct Outline {
  std::multimap<std::string_view, Function> functions;
  /// What is to be read: the body of a function, or else the code that stands outside all functions.
  std::vector<Token> code;
  const Function* function = nullptr;                ///< That function, or the one within which the chosen lines lie.
  std::map<std::string_view, std::string> declared;  ///< The types of what is declared around the code.
  bool fragment = true;                              ///< False if `code` is all of `function`.
};

/// Throws InputError if there is no network, or more than one.
[[nodiscard]] Outline outline_of(const Source& source, const Text& text, const ReadOptions& options);

/// How many comparisons these tokens seem to make. It only chooses what to read, and never what that means.
[[nodiscard]] int likely_comparisons(Tokens tokens);

inline constexpr std::string_view second_network =
    "a second network seems to start here; say with `lines` FIRST-LAST which lines hold one";

}  // namespace axmed::code
