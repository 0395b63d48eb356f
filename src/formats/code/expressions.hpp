/// The parser of expressions, which expands macros as it meets them. It is also the stream of tokens from which the
/// parser of statements reads.
#pragma once

#include "formats/code/syntax.hpp"

namespace axmed::code {

class ExpressionParser {
 public:
  /// Counters that limit the work of parsing. A parser shares them with the parsers that it starts for macros.
  struct Allowance {
    int depth = 0;           ///< The current depth of nesting.
    std::size_t tokens = 0;  ///< The number of tokens so far, including those of macro expansions.
  };

  ExpressionParser(const Text& text, Tokens tokens, Allowance& allowance);

  /// Returns a coming token without expanding it. Past the last token, the result has the kind `end`.
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  [[nodiscard]] const Token& previous() const { return previous_; }
  Token take();
  /// Consumes the next token if it is `word`, and returns whether it was.
  bool accept(std::string_view word);
  /// Consumes the next token, which must be `word`. Throws Refusal otherwise.
  void expect(std::string_view word);
  /// Throws a Refusal that points at the next token.
  [[noreturn]] void not_understood() const;

  /// If a macro call comes next, returns its length in tokens, including the arguments. Otherwise returns 0.
  [[nodiscard]] std::size_t macro_call_length() const;
  /// Returns the body of the macro whose call comes next, with the arguments in place of the parameters. The call is
  /// not consumed. Every returned token has the position of the call, so errors point at the call.
  [[nodiscard]] std::vector<Token> expansion() const;
  /// Replaces the macro call that comes next by its expansion, until the next token starts no macro call.
  void expand();

  [[nodiscard]] Expression expression();
  /// Parses a macro call as if it were a function call, without expanding the macro's name.
  [[nodiscard]] Expression call_as_written();

  /// Counts one level of nesting until it goes out of scope, and throws Refusal if the nesting is too deep.
  class Nested {
   public:
    explicit Nested(ExpressionParser& parser) : parser_(parser), before_(parser.allowance_.depth) { deeper(); }
    ~Nested() { parser_.allowance_.depth = before_; }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    /// Counts one more level. A chain such as a + b + c needs this, since it deepens the tree without recursion.
    void deeper();

   private:
    ExpressionParser& parser_;
    int before_;
  };

 private:
  /// Parses operands that are joined by binary operators of the precedence `level` or higher. Level 0 is ||.
  Expression binary(std::size_t level);
  Expression unary();
  Expression primary();
  /// Parses the calls, subscripts, member accesses, ++ and -- that follow `value`.
  Expression suffixed(Expression value);
  /// Parses a comma-separated list up to and including `closer`, and appends the items to `into.parts`.
  void items(Expression& into, std::string_view closer);
  [[nodiscard]] std::size_t cast_length() const;
  /// Puts tokens in front of the waiting tokens, and counts them against the limit.
  void push(Tokens tokens);

  const Text& text_;
  Allowance& allowance_;
  std::vector<Token> waiting_;  ///< The unread tokens in reverse order, so that the next token is at the back.
  Token previous_;
  Token end_;  ///< What peek() returns past the last token.
};

}  // namespace axmed::code
