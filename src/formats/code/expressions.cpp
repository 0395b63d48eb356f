/// Parses expressions by recursive descent, with precedence climbing for the binary operators. A macro is expanded by
/// replacing its call on the stack of unread tokens.
#include "formats/code/expressions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace axmed::code {
namespace {

constexpr int deepest_nesting = 200;
constexpr int deepest_macro = 32;
constexpr std::size_t most_tokens = 4'000'000;

/// The binary operators, from the lowest precedence to the highest.
constexpr std::array<std::string_view, 10> operators_by_level{
    " || ", " && ", " | ", " ^ ", " & ", " == != ", " < > <= >= ", " << >> ", " + - ", " * / % // "};

Expression make(Expression::Kind kind, std::string_view word, std::size_t offset, auto... parts) {
  Expression result{kind, word, offset};
  (result.parts.push_back(std::move(parts)), ...);
  return result;
}

/// Converts a number or a string to an expression. A decimal, octal or hexadecimal literal that fits in an int becomes
/// an `integer`, and anything else is `opaque`.
Expression literal(const Token& token) {
  Expression result{Expression::opaque, token.text, token.offset};
  const bool hex = token.text.starts_with("0x");
  const std::string_view digits = token.text.substr(hex ? 2 : 0);
  int value = 0;
  const int base = hex ? 16 : digits.starts_with('0') ? 8 : 10;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
  if (error == std::errc() && std::string_view(end, digits.end()).find_first_not_of("uUlL") == std::string_view::npos) {
    result.kind = Expression::integer;
    result.value = value;
  }
  return result;
}

}  // namespace

ExpressionParser::ExpressionParser(const Text& text, Tokens tokens, Allowance& allowance)
    : text_(text), allowance_(allowance), end_{.offset = tokens.empty() ? 0 : tokens.back().offset, .line = -1} {
  push(tokens);
}

void ExpressionParser::push(Tokens tokens) {
  allowance_.tokens += tokens.size() + 1;
  if (allowance_.tokens > most_tokens) {
    throw Refusal{peek().offset, fmt::format("takes the code past the limit of {} tokens", most_tokens)};
  }
  waiting_.insert(waiting_.end(), tokens.rbegin(), tokens.rend());
}

void ExpressionParser::Nested::deeper() {
  if (++parser_.allowance_.depth <= deepest_nesting) return;
  throw Refusal{parser_.peek().offset, fmt::format("is nested deeper than the limit of {}", deepest_nesting)};
}

const Token& ExpressionParser::peek(std::size_t ahead) const {
  return ahead < waiting_.size() ? waiting_[waiting_.size() - 1 - ahead] : end_;
}

Token ExpressionParser::take() {
  if (waiting_.empty()) not_understood();
  previous_ = waiting_.back();
  waiting_.pop_back();
  return previous_;
}

bool ExpressionParser::accept(std::string_view word) {
  if (!peek().is(word) || peek().kind == Token::directive) return false;
  take();
  return true;
}

void ExpressionParser::expect(std::string_view word) {
  if (!accept(word)) not_understood();
}

void ExpressionParser::not_understood() const {
  if (waiting_.empty()) throw Refusal{end_.offset, "ends the code in the middle of a statement", "give all of it"};
  throw Refusal{peek().offset, "is not understood, and may change the result"};
}

std::size_t ExpressionParser::macro_call_length() const {
  const Macro* macro = peek().kind == Token::name ? text_.macro(peek().text, peek().offset) : nullptr;
  if (macro == nullptr) return 0;
  if (!macro->takes_arguments) return 1;
  if (!peek(1).is("(")) return 0;
  int depth = 0;
  for (std::size_t i = 1; i < waiting_.size(); ++i) {
    depth += peek(i).is("(") ? 1 : peek(i).is(")") ? -1 : 0;
    if (depth == 0) return i + 1;
  }
  not_understood();
}

std::vector<Token> ExpressionParser::expansion() const {
  const Token& call = peek();
  const Macro& macro = *text_.macro(call.text, call.offset);
  std::vector<std::vector<Token>> arguments;
  int depth = 0;
  for (std::size_t i = 2, length = macro_call_length(); i + 1 < length; ++i) {
    const bool comma = depth == 0 && peek(i).is(",");
    arguments.resize(std::max<std::size_t>(arguments.size(), 1) + (comma ? 1 : 0));
    depth += peek(i).is("(") ? 1 : peek(i).is(")") ? -1 : 0;
    if (!comma) arguments.back().push_back(peek(i));
  }
  if (arguments.size() != macro.parameters.size()) throw Refusal{call.offset, "does not fit its macro's parameters"};
  if (call.expansions >= deepest_macro) throw Refusal{call.offset, "is a macro that expands without end"};

  std::vector<Token> result;
  for (const Token& token : macro.body) {
    const auto parameter = std::ranges::find(macro.parameters, token.text);
    const bool verbatim = parameter == macro.parameters.end();
    for (const Token& part : verbatim ? Tokens(&token, 1) : Tokens(arguments[parameter - macro.parameters.begin()])) {
      result.push_back(
          {part.text, call.offset, call.line, call.indent, part.kind, static_cast<std::uint8_t>(call.expansions + 1)});
    }
    // Stop early, since push() refuses an expansion of this size anyway.
    if (result.size() > most_tokens) break;
  }
  return result;
}

void ExpressionParser::expand() {
  while (const std::size_t length = macro_call_length()) {
    const std::vector<Token> tokens = expansion();
    waiting_.resize(waiting_.size() - length);
    push(tokens);
  }
}

Expression ExpressionParser::expression() {
  const Nested nested(*this);
  Expression left = binary(0);
  const std::size_t offset = left.offset;
  if (peek().is_any(" = += -= *= ^= |= &= ")) {
    const Token sign = take();
    return make(Expression::assignment, sign.text, offset, std::move(left), expression());
  }
  if (!accept("?")) return left;
  Expression first = expression();
  expect(":");
  Expression second = expression();
  // C and C++ parse "a ? b : c = d" differently.
  if (second.kind == Expression::assignment) throw Refusal{offset, "is not understood"};
  return make(Expression::choice, "?", offset, std::move(left), std::move(first), std::move(second));
}

Expression ExpressionParser::binary(std::size_t level) {
  Expression left = unary();
  for (Nested nested(*this); peek().kind == Token::mark; nested.deeper()) {
    const auto* found = std::ranges::find_if(operators_by_level, [&](auto words) { return peek().is_any(words); });
    const auto sign_level = static_cast<std::size_t>(found - operators_by_level.begin());
    if (sign_level == operators_by_level.size() || sign_level < level) break;
    const Token sign = take();
    const std::size_t offset = left.offset;
    left = make(Expression::binary, sign.text, offset, std::move(left), binary(sign_level + 1));
  }
  return left;
}

/// If a cast comes next, returns its length in tokens, including the brackets. Otherwise returns 0. Type names are not
/// known here, so names in brackets count as a type if there are several, if a star follows them, or if an operand
/// follows the closing bracket on the same line.
std::size_t ExpressionParser::cast_length() const {
  if (!peek().is("(") || peek(1).kind != Token::name) return 0;
  std::size_t end = 1;
  while (peek(end).kind == Token::name) ++end;
  while (peek(end).is("*")) ++end;
  if (!peek(end).is(")")) return 0;
  const Token& next = peek(end + 1);
  const bool operand = next.line == peek(end).line && (next.kind == Token::name || next.is("("));
  return end > 2 || operand ? end + 1 : 0;
}

Expression ExpressionParser::unary() {
  const Nested nested(*this);
  expand();
  if (peek().is_any(" - + ! ~ * & ++ -- ")) {
    const Token sign = take();
    return make(Expression::prefix, sign.text, sign.offset, unary());
  }
  std::vector<Token> words(cast_length());
  if (words.empty()) return suffixed(primary());
  for (Token& word : words) word = take();
  Expression cast = make(Expression::cast, "", words[0].offset, unary());
  cast.type = type_of(words);
  return cast;
}

Expression ExpressionParser::primary() {
  if (accept("(")) {
    Expression inner = expression();
    expect(")");
    return inner;
  }
  if (accept("{") || accept("[")) {
    Expression list{Expression::list, "", previous_.offset};
    items(list, previous_.is("{") ? "}" : "]");
    return list;
  }
  if (peek().kind == Token::number || peek().kind == Token::string) return literal(take());
  if (peek().kind != Token::name) not_understood();
  const Token first = take();
  Expression name{Expression::name, first.text, first.offset};
  while (peek(1).kind == Token::name && accept("::")) name.type = std::exchange(name.word, take().text);
  return name;
}

void ExpressionParser::items(Expression& into, std::string_view closer) {
  while (!accept(closer)) {
    into.parts.push_back(expression());
    if (!peek().is(closer)) expect(",");
  }
}

Expression ExpressionParser::suffixed(Expression value) {
  for (Nested nested(*this);; nested.deeper()) {
    const std::size_t offset = value.offset;
    if (accept("(")) {
      value = make(Expression::call, "", offset, std::move(value));
      items(value, ")");
    } else if (accept("[")) {
      value = make(Expression::index, "", offset, std::move(value), expression());
      expect("]");
    } else if (peek(1).kind == Token::name && (accept(".") || accept("->"))) {
      value = make(Expression::member, take().text, offset, std::move(value));
    } else if (accept("++") || accept("--")) {
      value = make(Expression::postfix, previous_.text, offset, std::move(value));
    } else {
      return value;
    }
  }
}

Expression ExpressionParser::call_as_written() { return suffixed(primary()); }

}  // namespace axmed::code
