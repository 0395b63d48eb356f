/// The syntax tree and the parser for the small part of C, and of the languages that look like it, in which networks
/// are written. Every token is either understood or refused.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

#include "formats/code/tokens.hpp"

namespace axmed::code {

/// The exception that stops the reading of code; read_code() turns it into an InputError. Within the definition of a
/// swap, a refusal that is only `too_hard` is caught. The swap is then assumed to work, as a condition of the verdict.
struct Refusal {
  std::size_t offset = 0;
  /// The rest of a sentence that starts by quoting the text at `offset`.
  std::string cause;
  /// What the user can do about the refusal.
  std::string cure = "leave it out with `lines` FIRST-LAST";
  /// True if the reader cannot follow the code. False if no assumption may replace the code, as when the code is
  /// understood and is no network.
  bool too_hard = true;
};

struct Expression {
  /// `opaque` is a value that is not interpreted, such as a string or a floating-point number. `choice` is a ? b : c,
  /// and `list` is {a, b} or [a, b].
  enum Kind { name, integer, opaque, member, index, call, prefix, postfix, binary, assignment, choice, cast, list };

  Kind kind = opaque;
  std::string_view word;  ///< The name, the member's name, the operator or the literal's text.
  std::size_t offset = 0;
  std::vector<Expression> parts;  ///< The operands. A call has its function first, and then its arguments.
  std::int64_t value = 0;         ///< The value of an `integer`.
  std::string type;               ///< The type of a cast. For a name, the qualifier before "::", such as std.
};

/// A declared variable or a parameter.
struct Variable {
  std::string_view name;
  std::size_t offset = 0;
  std::string type;  ///< Without qualifiers, stars and brackets. Empty if it is not stated.
  bool pointer = false;
  bool reference = false;
  bool array = false;
  bool is_static = false;
  std::optional<Expression> size;     ///< The length of an array of one dimension, if stated.
  std::optional<Expression> initial;  ///< The initialiser.
};

/// A statement. Its kind says which of `expressions`, `body` and `variables` are used.
struct Statement {
  enum Kind {
    block,        ///< The statements of `body`, in a new scope.
    sequence,     ///< Like a block, without a scope. An empty sequence stands for a label or a lone semicolon.
    effect,       ///< One expression, which is evaluated for its side effect.
    exchange,     ///< Python's a, b = b, a. `expressions` has the targets, and then the same number of values.
    declaration,  ///< Declares `variables`.
    branch,       ///< An if or a switch. `expressions` has the condition, and `body` has one or two arms.
    loop,         ///< A for loop. `expressions` has the condition, and `body` has the start, the step and the body.
    once,         ///< do ... while (0)
    result,       ///< return, perhaps with an expression.
    leave,        ///< break
    entry,        ///< A point at which the code may be entered: case, default, a leading else, or #include.
    macro,        ///< A macro call. `expressions` has the call as written; `body` has the expansion, if it parsed.
  };

  Kind kind = sequence;
  std::size_t offset = 0;
  std::vector<Expression> expressions;
  std::vector<Statement> body;
  std::vector<Variable> variables;
  std::string_view array;  ///< For a macro call, the last array that the expansion subscripts.
};

/// Parses a list of statements. If `fragment` is set, the tokens may start and end inside blocks. Throws Refusal.
[[nodiscard]] std::vector<Statement> parse_statements(const Text& text, Tokens tokens, bool fragment);
/// Parses a function's parameter list, without its brackets. Throws Refusal.
[[nodiscard]] std::vector<Variable> parse_parameters(const Text& text, Tokens tokens);

/// Returns the types of the variables and members that the tokens declare, by name. Anything that is not a plain
/// declaration is skipped. A name that is declared with different types gets the unknown type "the type of NAME".
[[nodiscard]] std::map<std::string_view, std::string> declared_types(const Text& text, Tokens tokens);

/// Returns the type that the tokens name, in the form of Variable::type. The result is empty for a type that is deduced
/// or is a template.
[[nodiscard]] std::string type_of(Tokens words);

/// Returns the last name that is followed by '[', or an empty view if there is none.
[[nodiscard]] std::string_view last_array(Tokens tokens);

}  // namespace axmed::code
