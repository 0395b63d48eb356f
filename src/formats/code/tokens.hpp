/// Splits source code into tokens and macro definitions. Comments are dropped, but no code is. Macros are only recorded
/// here; ExpressionParser expands them.
#pragma once

#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "support/source.hpp"

namespace axmed::code {

struct Token {
  /// A `mark` is an operator or punctuation. A `directive` is a preprocessor line that can change what the code around
  /// it does: a conditional or an #include. Its text is the directive's name alone. `end` marks the end of the tokens.
  enum Kind : std::uint8_t { name, number, string, mark, directive, end };

  std::string_view text;
  std::uint32_t offset = 0;  ///< In bytes from the start of the source.
  int line = 0;
  std::uint16_t indent = 0;  ///< The number of characters before the first token of the line.
  Kind kind = end;
  std::uint8_t expansions = 0;  ///< The depth of macro expansion that produced the token; 0 if written out.

  [[nodiscard]] bool is(std::string_view word) const { return text == word; }
  /// Returns whether the token is one of `words`. Each word must have a space before and after it, as in " if else ".
  [[nodiscard]] bool is_any(std::string_view words) const;
};

using Tokens = std::span<const Token>;

/// One #define or #undef.
struct Macro {
  std::size_t offset = 0;
  int branch = 0;          ///< The line that opens the innermost #if arm around the macro, or 0 if there is none.
  bool undefined = false;  ///< Whether this is an #undef.
  bool takes_arguments = false;
  std::vector<std::string_view> parameters;
  std::vector<Token> body;
};

/// The tokens and macros of a source. They are views of the source's text, so the Source must outlive this object.
class Text {
 public:
  explicit Text(const Source& source);

  [[nodiscard]] Tokens tokens() const { return tokens_; }
  /// Returns the definition of `name` that is in force at `offset`. Returns null if there is none, or if the arms of an
  /// #if give different definitions.
  [[nodiscard]] const Macro* macro(std::string_view name, std::size_t offset) const;
  /// Returns whether the text has any #define or #undef of `name`, even if macro() cannot choose a definition.
  [[nodiscard]] bool mentions_macro(std::string_view name) const { return macros_.contains(name); }

 private:
  friend class Lexer;
  std::vector<Token> tokens_;
  std::map<std::string_view, std::vector<Macro>> macros_;  ///< By name, in the order of the text.
};

/// Returns the index of the bracket that closes tokens[open], or tokens.size() if there is none.
[[nodiscard]] std::size_t closing(Tokens tokens, std::size_t open);

}  // namespace axmed::code
