/// Source text as tokens and macros. Comments go, and nothing else does.
#pragma once

#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "support/source.hpp"

namespace axmed::code {

struct Token {
  /// A directive is one that can change what the code around it does: a conditional, or #include.
  enum Kind : std::uint8_t { name, number, string, mark, directive, end };

  std::string_view text;
  std::uint32_t offset = 0;
  int line = 0;
  std::uint16_t indent = 0;  ///< Of its line.
  Kind kind = end;
  std::uint8_t expansions = 0;  ///< How many macros deep it came from.

  [[nodiscard]] bool is(std::string_view word) const { return text == word; }
  /// `words` has a space before and after each.
  [[nodiscard]] bool is_any(std::string_view words) const;
};

using Tokens = std::span<const Token>;

struct Macro {
  std::size_t offset = 0;
  int branch = 0;  ///< Numbers the arm of an #if in which it stands; 0 outside all.
  bool undefined = false;
  bool takes_arguments = false;
  std::vector<std::string_view> parameters;
  std::vector<Token> body;
};

class Text {
 public:
  explicit Text(const Source& source);

  [[nodiscard]] Tokens tokens() const { return tokens_; }
  /// The definition in force at an offset. Null if there is none, or if it depends on an #if.
  [[nodiscard]] const Macro* macro(std::string_view name, std::size_t offset) const;
  /// Whether there is a definition at all, even one that macro() cannot choose.
  [[nodiscard]] bool mentions_macro(std::string_view name) const { return macros_.contains(name); }

 private:
  friend class Lexer;
  std::vector<Token> tokens_;
  std::map<std::string_view, std::vector<Macro>> macros_;
};

/// Where the bracket at `open` closes, or the size.
[[nodiscard]] std::size_t closing(Tokens tokens, std::size_t open);

}  // namespace axmed::code
