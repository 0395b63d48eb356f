/// Tokens in, with macros expanded as they are met; expressions out.
#pragma once

#include "formats/code/syntax.hpp"

namespace axmed::code {

class ExpressionParser {
 public:
  /// What a parser shares with those that it starts for macros.
  struct Allowance {
    int depth = 0;
    std::size_t tokens = 0;
  };

  ExpressionParser(const Text& text, Tokens tokens, Allowance& allowance);

  /// As written. Past the last, a token of the kind `end`.
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  [[nodiscard]] const Token& previous() const { return previous_; }
  Token take();
  bool accept(std::string_view word);
  void expect(std::string_view word);
  [[noreturn]] void not_understood() const;

  /// If the next tokens call a macro, how many they are; otherwise 0.
  [[nodiscard]] std::size_t macro_call_length() const;
  /// What that call stands for.
  [[nodiscard]] std::vector<Token> expansion() const;
  /// Puts that in the call's place, for as long as there is one.
  void expand();

  [[nodiscard]] Expression expression();
  /// A call, without expanding its name.
  [[nodiscard]] Expression call_as_written();

  /// Counts one level of nesting, until it goes out of scope.
  class Nested {
   public:
    explicit Nested(ExpressionParser& parser) : parser_(parser), before_(parser.allowance_.depth) { deeper(); }
    ~Nested() { parser_.allowance_.depth = before_; }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    void deeper();

   private:
    ExpressionParser& parser_;
    int before_;
  };

 private:
  Expression binary(std::size_t level);
  Expression unary();
  Expression primary();
  Expression suffixed(Expression value);
  void items(Expression& into, std::string_view closer);
  [[nodiscard]] std::size_t cast_length() const;
  void push(Tokens tokens);

  const Text& text_;
  Allowance& allowance_;
  std::vector<Token> waiting_;  ///< The next is last.
  Token previous_;
  Token end_;
};

}  // namespace axmed::code
