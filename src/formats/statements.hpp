/// Just enough of C and its relatives to find calls: tokens and statements, without comments, strings and directives.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "formats/source.hpp"

namespace axmed {

/// A name, a number or one other character. It points into the source.
using Token = std::string_view;
/// A brace is a statement by itself, and so is a conditional directive such as #if.
using Statement = std::span<const Token>;

[[nodiscard]] std::vector<Token> tokens_of(const Source& source);
[[nodiscard]] std::vector<Statement> statements_of(const std::vector<Token>& tokens);

[[nodiscard]] bool is_name(Token token);

/// If the statement is one call and nothing else, the place of its opening bracket; otherwise 0.
[[nodiscard]] std::size_t call_bracket(Statement statement);

}  // namespace axmed
