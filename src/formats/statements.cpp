#include "formats/statements.hpp"

#include <algorithm>

namespace axmed {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_word_character(char c) { return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

/// The length of a directive or of a comment that starts with '#', over any lines that a backslash continues.
std::size_t directive_length(std::string_view text) {
  std::size_t end = text.find('\n');
  while (end != npos && text[text.find_last_not_of(" \t", end - 1)] == '\\') end = text.find('\n', end + 1);
  return end;
}

bool is_conditional(std::string_view directive) {
  directive.remove_prefix(std::min(directive.find_first_not_of("# \t"), directive.size()));
  const std::string_view word(directive.begin(), std::ranges::find_if_not(directive, is_word_character));
  return word == "if" || word == "ifdef" || word == "ifndef" || word == "elif" || word == "else" || word == "endif";
}

/// A quote that is not closed on its line is just a character.
std::size_t string_length(std::string_view text) {
  for (std::size_t i = 1; i < std::min<std::size_t>(text.size(), 1000) && text[i] != '\n'; ++i) {
    if (text[i] == text[0]) return i + 1;
    if (text[i] == '\\') ++i;
  }
  return 1;
}

bool on_later_line(Token first, Token second) {
  return std::string_view(first.data(), second.data()).find('\n') != npos;
}

/// Where the bracket after a name such as a.b or a::b stands, or 0.
std::size_t bracket_after_name(Statement tokens) {
  std::size_t i = 0;
  while (i < std::min<std::size_t>(tokens.size(), 16) && is_name(tokens[i])) {
    if (++i < tokens.size() && tokens[i] == "(") return i;
    const std::size_t name_end = i;
    while (i < tokens.size() && i < name_end + 2 && (tokens[i] == "." || tokens[i] == ":")) ++i;
    if (i == name_end || (i == name_end + 1 && tokens[name_end] == ":")) break;
  }
  return 0;
}

bool is_control(Token token) { return token == "if" || token == "for" || token == "while" || token == "return"; }

}  // namespace

bool is_name(Token token) { return is_word_character(token[0]) && !is_digit(token[0]); }

std::vector<Token> tokens_of(const Source& source) {
  std::vector<Token> tokens;
  for (std::string_view rest = source.text(); !rest.empty();) {
    std::size_t length = 1;
    if (rest.starts_with("//")) {
      length = rest.find('\n');
    } else if (rest.starts_with("/*")) {
      length = rest.find("*/", 2);
      if (length != npos) length += 2;
    } else if (rest[0] == '#') {
      length = directive_length(rest);
      if (is_conditional(rest.substr(0, length))) tokens.push_back(rest.substr(0, 1));
    } else if (rest[0] == '"' || rest[0] == '\'') {
      length = string_length(rest);
    } else if (rest[0] != '\\' && white_space.find(rest[0]) == npos) {
      length = std::max<std::size_t>(std::ranges::find_if_not(rest, is_word_character) - rest.begin(), 1);
      tokens.push_back(rest.substr(0, length));
    }
    rest.remove_prefix(std::min(length, rest.size()));
  }
  return tokens;
}

std::vector<Statement> statements_of(const std::vector<Token>& tokens) {
  std::vector<Statement> statements;
  const Statement all = tokens;
  std::size_t first = 0;
  const auto end_before = [&](std::size_t end, std::size_t next) {
    if (end > first) statements.push_back(all.subspan(first, end - first));
    first = next;
  };
  int depth = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Token token = all[i];
    if (token == "{" || token == "}" || token == "#") {
      end_before(i, i);
      end_before(i + 1, i + 1);
      depth = 0;
    } else if (depth == 0 && (token == ";" || (token == "," && i == first))) {
      end_before(i, i + 1);
    } else if (token == "(" || token == "[") {
      ++depth;
    } else if (token == ")" || token == "]") {
      depth = std::max(depth - 1, 0);
      // Macros and some languages need no semicolon after a call.
      const bool call =
          depth == 0 && token == ")" && !is_control(all[first]) && bracket_after_name(all.subspan(first)) > 0;
      if (call && (i + 1 == all.size() || is_name(all[i + 1]) || all[i + 1] == ",")) end_before(i + 1, i + 1);
    } else if (depth == 0 && i > first && on_later_line(all[i - 1], token) && bracket_after_name(all.subspan(i)) > 0) {
      const Token last = all[i - 1];
      const bool goes_on = last != "]" && last != ")" && last != ":" && !is_word_character(last[0]);
      if (!goes_on && (!is_control(all[first]) || last == ":") && last != "else") end_before(i, i);
    }
  }
  end_before(all.size(), all.size());
  return statements;
}

std::size_t call_bracket(Statement statement) {
  const std::size_t bracket = is_control(statement[0]) ? 0 : bracket_after_name(statement);
  int depth = 0;
  for (std::size_t i = bracket; bracket > 0 && i < statement.size(); ++i) {
    depth += statement[i] == "(" ? 1 : statement[i] == ")" ? -1 : 0;
    if (depth == 0) return i + 1 == statement.size() ? bracket : 0;
  }
  return 0;
}

}  // namespace axmed
