/// The part of the machine that evaluates expressions to symbolic values, finds the cells that expressions name, and
/// stores values in cells.
#include <fmt/format.h>

#include <algorithm>

#include "formats/code/machine.hpp"

namespace axmed::code {
namespace {

/// Applies the binary operator `sign` to two integers. Returns nothing if the result could overflow, or if languages
/// differ on the result, as they do for the division of a negative number.
std::optional<std::int64_t> arithmetic(std::string_view sign, std::int64_t a, std::int64_t b) {
  if (std::max(std::abs(a), std::abs(b)) > INT32_MAX) return std::nullopt;
  const bool divides = a >= 0 && b > 0;
  const bool shifts = b >= 0 && b < 32;
  if (sign == "+") return a + b;
  if (sign == "-") return a - b;
  if (sign == "*") return a * b;
  if ((sign == "/" || sign == "//") && divides) return a / b;
  if (sign == "%" && divides) return a % b;
  if (sign == "<<" && shifts) return a * (std::int64_t{1} << b);
  if (sign == ">>" && shifts) return a >> b;
  if (sign == "&") return a & b;
  if (sign == "|") return a | b;
  if (sign == "^") return a ^ b;
  if (sign == "&&") return a != 0 && b != 0;
  if (sign == "||") return a != 0 || b != 0;
  if (sign == "==" || sign == "!=") return (a == b) == (sign == "==");
  if (sign == "<" || sign == ">=") return (a < b) == (sign == "<");
  if (sign == ">" || sign == "<=") return (a > b) == (sign == ">");
  return std::nullopt;
}

}  // namespace

Value Machine::evaluate(const Expression& expression) {
  const Within within(*this, expression.offset);
  const std::vector<Expression>& parts = expression.parts;
  const std::size_t offset = expression.offset;
  switch (expression.kind) {
    case Expression::integer:
      return {Value::none, expression.value, expression.word.find_first_of("uU") != std::string_view::npos};
    case Expression::opaque:
      return memory_.computed(expression.word, {}, offset);
    case Expression::call:
      return call_value(expression);
    case Expression::cast:
      return memory_.converted(evaluate(parts[0]), expression.type == "void" ? "" : expression.type, offset);
    case Expression::prefix:
    case Expression::postfix:
      return prefix(expression);
    case Expression::binary: {
      const Value left = evaluate(parts[0]);
      return operate(expression.word, left, without_effects(parts[1]), offset);
    }
    case Expression::assignment: {
      const Value value = evaluate(parts[1]);
      const Cell cell = cell_of(parts[0]);
      if (expression.word == "=") return store(cell, value, offset);
      return store(cell, operate(expression.word.substr(0, 1), memory_.read(cell, offset), value, offset), offset);
    }
    case Expression::choice: {
      const Value test = evaluate(parts[0]);
      if (test.is_integer()) return evaluate(parts[test.plus != 0 ? 1 : 2]);
      const Value yes = without_effects(parts[1]);
      return choose(test, yes, without_effects(parts[2]), offset);
    }
    case Expression::list: {
      const Value list = memory_.add({.name = "the list", .offset = offset, .local = true});
      for (std::int64_t i = 0; i < std::ssize(parts); ++i) store({list.term, i}, evaluate(parts[i]), offset);
      return list;
    }
    default:
      return memory_.read(cell_of(expression), offset);
  }
}

/// Evaluates an operand that the real code might skip, such as an arm of ?: or the right side of &&. Throws Refusal if
/// the operand writes to a cell.
Value Machine::without_effects(const Expression& expression) {
  const Memory::Mark mark = memory_.mark();
  const Value value = evaluate(expression);
  if (!memory_.rewind(mark).empty()) throw Refusal{expression.offset, "has an effect that is not understood"};
  return value;
}

/// Evaluates a prefix or postfix operator.
Value Machine::prefix(const Expression& expression) {
  const std::string_view sign = expression.word;
  const std::size_t offset = expression.offset;
  if (sign == "*") return memory_.read(cell_of(expression), offset);
  if (sign == "&") return cell_of(expression.parts[0]);
  if (sign == "++" || sign == "--") {
    const Cell cell = cell_of(expression.parts[0]);
    const Value before = memory_.read(cell, offset);
    const Value after = store(cell, operate(sign.substr(1), before, {Value::none, 1}, offset), offset);
    return expression.kind == Expression::prefix ? after : before;
  }
  const Value value = evaluate(expression.parts[0]);
  // !(a < b) is b <= a, for which a `less` term also stands.
  if (sign == "!" && memory_.is(value, Term::less))
    return operate("<", memory_[value.term].b, memory_[value.term].a, offset);
  // The other operators become binary ones: !x is 0 == x, ~x is -1 ^ x, -x is 0 - x, and +x is 0 + x.
  return operate(sign == "!" ? "==" : sign == "~" ? "^" : sign, {Value::none, sign == "~" ? -1 : 0}, value, offset);
}

/// Applies the binary operator `sign`. Integers are computed. Sums and differences keep their integer part in `plus`,
/// so that p + i - 1 and p + i + 1 have the same term. Comparing two data values by <, <=, > or >= gives a `less` term.
/// Anything else gives a `computed` term.
Value Machine::operate(std::string_view sign, Value a, Value b, std::size_t offset) {
  const bool adds = sign == "+" || sign == "-";
  if ((a.is_integer() && b.is_integer()) || (adds && b.is_integer()) || (sign == "+" && a.is_integer())) {
    // Where an operand is unsigned, C would turn a negative result, or a negative operand of a comparison, into a large
    // number. Such an operation is not computed.
    const bool is_unsigned = a.is_integer() && b.is_integer() && (a.is_unsigned || b.is_unsigned);
    const bool is_test = Token{sign}.is_any(" < <= > >= == != && || ");
    const auto result = arithmetic(sign, a.plus, b.plus);
    if (result && !(is_unsigned && (is_test ? std::min(a.plus, b.plus) : *result) < 0))
      return {std::max(a.term, b.term), *result, is_unsigned && !is_test};
  } else if (adds && !a.is_integer() && std::max(std::abs(a.plus), std::abs(b.plus)) <= INT32_MAX) {
    return {memory_.computed(sign, {{a.term}, {b.term}}, offset).term, sign == "+" ? a.plus + b.plus : a.plus - b.plus};
  } else if (Token{sign}.is_any(" < <= > >= ")) {
    if (sign[0] == '>') std::swap(a, b);
    if (memory_.is_data(a) && memory_.is_data(b)) {
      return memory_.add({.kind = Term::less, .a = a, .b = b, .offset = offset, .from_node = true});
    }
    for (const Value value : {a, b}) {
      if (value.is_integer() || memory_[value.term].fault.empty()) continue;
      throw Refusal{memory_[value.term].offset, memory_[value.term].fault, "mend that", false};
    }
  }
  return memory_.computed(sign, {a, b}, offset);
}

/// Returns the maximum of a and b if `greater` is set, and otherwise the minimum. For two data values this makes a
/// node, unless the values are the same or an enclosing `if` has already established their order.
Value Machine::extreme(Value a, Value b, bool greater, std::size_t offset) {
  if (a.is_integer() && b.is_integer()) return greater ? std::max(a, b) : std::min(a, b);
  if (!memory_.is(operate("<", a, b, offset), Term::less)) {
    return memory_.computed(greater ? " max " : " min ", {a, b}, offset);
  }
  if (a == b || std::ranges::count(known_, Node{a.term, b.term}) > 0) return greater ? b : a;
  if (std::ranges::count(known_, Node{b.term, a.term}) > 0) return greater ? a : b;
  return {memory_.minimum(a, b, offset).term + (greater ? 1 : 0)};
}

/// Returns the value of test ? yes : no. If `test` compares the very values `yes` and `no`, the result is their minimum
/// or maximum. Any other choice between different values is not data. A value with a `fault` is passed on, so that a
/// later refusal can name the conversion that caused the fault.
Value Machine::choose(Value test, Value yes, Value no, std::size_t offset) {
  if (yes == no) return yes;
  if (memory_.is(test, Term::less)) {
    const Value low = memory_[test.term].a;
    const Value high = memory_[test.term].b;
    if ((yes == low && no == high) || (yes == high && no == low)) return extreme(low, high, yes == high, offset);
    for (const Value value : {yes, no}) {
      if (!value.is_integer() && !memory_[value.term].fault.empty()) return value;
    }
  }
  return memory_.computed("a choice", {test, yes, no}, offset);
}

/// Returns the type with which a name is declared around the code, or "" if there is no such declaration.
std::string Machine::type_around(std::string_view name) const {
  const auto found = outline_.declared.find(name);
  return found == outline_.declared.end() ? "" : found->second;
}

/// Looks a name up in the scopes of the running function, innermost first. A name that is not found there is global,
/// and gets a cell at its first use.
Machine::Named Machine::find(std::string_view name, std::size_t offset) {
  for (std::size_t i = scopes_.size(); i-- > frame_;) {
    if (const auto found = scopes_[i].find(name); found != scopes_[i].end()) return found->second;
  }
  const auto [found, fresh] = scopes_[0].try_emplace(name);
  if (fresh)
    found->second = {
        memory_.add({.kind = Term::storage, .name = std::string(name), .type = type_around(name), .offset = offset})};
  return found->second;
}

/// Returns the cell that an expression names: x, *p, p[i], s.m or s->m. Throws Refusal for any other expression.
Cell Machine::cell_of(const Expression& expression) {
  const Within within(*this, expression.offset);
  const std::vector<Expression>& parts = expression.parts;
  const std::size_t offset = expression.offset;
  if (expression.kind == Expression::name) return find(expression.word, offset).cell;
  if (expression.kind == Expression::prefix && expression.word == "*") return evaluate(parts[0]);
  const bool part = expression.kind == Expression::index || expression.kind == Expression::member;
  if (!part || (parts[0].kind == Expression::name && !find(parts[0].word, offset).indexable)) {
    throw Refusal{offset, "is not understood as a variable or an element"};
  }
  const Value whole = evaluate(parts[0]);
  if (expression.kind == Expression::index) {
    const Value index = evaluate(parts[1]);
    return operate("+", whole, index, offset);
  }
  return memory_.add({.kind = Term::storage,
                      .name = fmt::format("{}.{}", memory_.name_of(whole), expression.word),
                      .type = type_around(expression.word),
                      .offset = offset,
                      .from_node = memory_.from_node(whole)},
                     fmt::format("member {},{} {}", whole.term, whole.plus, expression.word));
}

/// Converts a value to the cell's type, writes it to the cell, and returns the converted value. An input that is stored
/// outside every called definition and every arm of a comparison is also recorded as a Load.
Value Machine::store(Cell cell, Value value, std::size_t offset) {
  if (cell.is_integer()) throw Refusal{offset, "is not understood as a variable or an element"};
  const std::string type = memory_[cell.term].type;
  if (statics_.contains(cell.term) && !memory_.is_data(value))
    throw Refusal{offset, "changes a static variable, so that the next call may do something else"};
  value = memory_.converted(value, type, offset);
  // A value that is stored after the first comparison is marked `unread`, since it may be the result. This excludes a
  // function's or a macro's local variable (`scratch`), and a variable that is given something unrelated to the
  // comparisons, such as a loop index (`counter`).
  const bool scratch =
      memory_.is(cell, Term::storage) && memory_[cell.term].local && (definitions_ > 0 || !outline_.fragment);
  const bool counter = memory_.is(cell, Term::storage) && !memory_.is_data(value) && !memory_.from_node(value);
  memory_.write(cell, {value, offset, (memory_.nodes() > 0 || !known_.empty()) && !scratch && !counter});
  if (memory_.is(value, Term::input) && known_.empty() && definitions_ == 0) memory_.load({cell, value.term, offset});
  return value;
}

}  // namespace axmed::code
