/// Finds the functions that a text defines, and chooses the one piece of the text that holds the network. That piece is
/// a function's body, or a fragment: code outside all functions, or chosen lines within a function.
#pragma once

#include <optional>

#include "axmed/io.hpp"
#include "formats/code/syntax.hpp"

namespace axmed::code {

/// A function definition, as ranges of the text's tokens.
struct Function {
  std::string_view name;
  Tokens whole;       ///< The heading and the body.
  Tokens result;      ///< The tokens before the name: the return type and its qualifiers.
  Tokens parameters;  ///< Without the enclosing brackets.
  Tokens body;        ///< Without the enclosing braces.
};

struct Outline {
  std::multimap<std::string_view, Function> functions;
  /// The tokens to read: the body of a function, or else a fragment.
  std::vector<Token> code;
  /// The function whose body is `code`, or within which the chosen lines lie. Null if there is no such function.
  const Function* function = nullptr;
  /// By name, the types of the variables and members that are declared around the code.
  std::map<std::string_view, std::string> declared;
  /// False if `code` is the whole body of `function`.
  bool fragment = true;
};

/// Chooses the code to read, within `options.lines` if given. Throws InputError if there is no network, or more than
/// one.
[[nodiscard]] Outline outline_of(const Source& source, const Text& text, const ReadOptions& options);

/// Estimates how many comparators the tokens describe. The estimate only serves to choose which code to read, and never
/// affects what that code is taken to mean.
[[nodiscard]] int likely_comparisons(Tokens tokens);

inline constexpr std::string_view second_network =
    "a second network seems to start here; say with `lines` FIRST-LAST which lines hold one";

}  // namespace axmed::code
