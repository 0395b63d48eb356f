/// A recursive-descent parser for Liberty's Boolean expressions, which translates them to the postfix form of Function.
/// From the lowest precedence to the highest, the operators are OR (+ or |), AND (&, * or a space), XOR (^), and NOT (!
/// before the operand, or ' after it).
#include <algorithm>

#include "axmed/words.hpp"
#include "gates/cell.hpp"

namespace axmed::gates {

class FunctionParser {
 public:
  FunctionParser(std::string_view text, const std::vector<std::string>& names) : rest_(text), names_(names) {}

  std::vector<int> parse() {
    sum();
    if (peek() != 0) fail();
    return postfix_;
  }

 private:
  [[noreturn]] void fail() const {
    throw InputError("a function is not understood at '" + printable(rest_.substr(0, 20)) + "'");
  }

  /// Skips white space and line continuations, and returns the next character, or 0 at the end of the text.
  char peek() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n\\"), rest_.size()));
    return rest_.empty() ? '\0' : rest_[0];
  }
  /// Consumes the next character if it is one of those in `any`.
  bool accept(std::string_view any) {
    if (any.find(peek()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void add(int term) {
    if (postfix_.size() == Function::most_terms) fail();
    postfix_.push_back(term);
  }

  void sum() {
    for (product(); accept("+|"); add(Function::either)) product();
  }
  /// Parses an AND. Two operands with no operator between them are also an AND.
  void product() {
    for (difference(); accept("&*") || (peek() != 0 && std::string_view("+|)").find(peek()) == std::string_view::npos);
         add(Function::both))
      difference();
  }
  /// Parses an XOR.
  void difference() {
    for (factor(); accept("^"); add(Function::differ)) factor();
  }
  void factor() {
    if (++factors_ > 4 * Function::most_terms) fail();
    if (accept("!")) {
      factor();
      return add(Function::invert);
    }
    if (accept("(")) {
      sum();
      if (!accept(")")) fail();
    } else {
      const std::string_view name = rest_.substr(0, rest_.find_first_of(" \t\n\\+|&*^!'()"));
      // The last name is the inverted state, which becomes the state and a NOT. Likewise, 1 becomes 0 and a NOT.
      const int index = static_cast<int>(std::ranges::find(names_, name) - names_.begin());
      const int inverse = static_cast<int>(names_.size()) - 1;
      if (name.empty() || (index > inverse && name != "0" && name != "1")) fail();
      add(index > inverse ? Function::zero : std::min(index, inverse - 1));
      if (index == inverse || name == "1") add(Function::invert);
      rest_.remove_prefix(name.size());
    }
    while (accept("'")) add(Function::invert);
  }

  std::string_view rest_;  ///< The text that has not been parsed yet.
  const std::vector<std::string>& names_;
  std::vector<int> postfix_;
  std::size_t factors_ = 0;  ///< The calls of factor() so far. The limit on them bounds the recursion.
};

Function::Function(std::string_view text, const std::vector<std::string>& names)
    : postfix_(FunctionParser(text, names).parse()) {}

bool Function::reads(int variable) const { return std::ranges::count(postfix_, variable) > 0; }

}  // namespace axmed::gates
