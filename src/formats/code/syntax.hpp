/// The small part of C, and of the languages that look like it, in which networks are written. Every token becomes a
/// part of this tree, or is refused.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

#include "formats/code/tokens.hpp"

namespace axmed::code {

/// Why reading stopped. Within the definition of a swap, text that is only too hard becomes a condition of the verdict.
struct Refusal {
  std::size_t offset = 0;
  std::string cause;  ///< Completes a sentence that starts by quoting the text there.
  std::string cure = "leave it out with `lines` FIRST-LAST";
  bool too_hard = true;  ///< False if the text is understood, and is no network.
};

struct Expression {
  enum Kind { name, integer, opaque, member, index, call, prefix, postfix, binary, assignment, choice, cast, list };

  Kind kind = opaque;
  std::string_view word;  ///< The name or the operator.
  std::size_t offset = 0;
  std::vector<Expression> parts;  ///< A call has its function first.
  std::int64_t value = 0;
  std::string type;  ///< Of a cast; for a name, what stands before its "::".
};

struct Variable {
  std::string_view name;
  std::size_t offset = 0;
  std::string type;  ///< Without qualifiers, stars and brackets. Empty if it is not stated.
  bool pointer = false;
  bool reference = false;
  bool array = false;
  bool is_static = false;
  std::optional<Expression> size;
  std::optional<Expression> initial;
};

struct Statement {
  enum Kind {
    block,
    sequence,     ///< Like a block, without a scope. Empty, it stands for a label or a lone semicolon.
    effect,       ///< One expression.
    exchange,     ///< a, b = b, a: the targets, and then as many values.
    declaration,  ///< Its variables.
    branch,       ///< A condition, and one or two statements.
    loop,         ///< A condition; the start, the step and the body.
    once,         ///< do ... while (0)
    result,       ///< return, perhaps with an expression.
    leave,        ///< break
    entry,        ///< Where the code may be entered: case, a leading else, or #include.
    macro,        ///< The call as written, and its expansion if that could be parsed.
  };

  Kind kind = sequence;
  std::size_t offset = 0;
  std::vector<Expression> expressions;
  std::vector<Statement> body;
  std::vector<Variable> variables;
  std::string_view array;  ///< The last that a macro's expansion subscripts.
};

/// A fragment may start and end inside blocks. Both throw Refusal.
[[nodiscard]] std::vector<Statement> parse_statements(const Text& text, Tokens tokens, bool fragment);
[[nodiscard]] std::vector<Variable> parse_parameters(const Text& text, Tokens tokens);

/// The types of the variables and members that some text declares. What is no plain declaration is passed over.
[[nodiscard]] std::map<std::string_view, std::string> declared_types(const Text& text, Tokens tokens);

/// The type that some words name, as Variable has it.
[[nodiscard]] std::string type_of(Tokens words);

/// The last name that a '[' follows.
[[nodiscard]] std::string_view last_array(Tokens tokens);

}  // namespace axmed::code
