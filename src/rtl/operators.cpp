/// The operations on values. They check the widths of their operands, and simplify trivial cases, such as an operand of
/// all zeros or all ones, before they add a node to the module.
#include <algorithm>
#include <stdexcept>

#include "rtl/module.hpp"

namespace axmed::rtl {
namespace {

const Node& node_of(Value value) { return value.module->nodes()[value.id]; }
bool is(Value value, Op op) { return node_of(value).op == op; }
Value operand(Value value, std::size_t index) { return {value.module, node_of(value).operands[index]}; }

void require(bool holds) {
  if (!holds) throw std::logic_error("the widths in a circuit do not fit");
}

Value make(Op op, std::optional<Size> bits, std::span<const Value> operands, Size number = 0) {
  Node node{op, std::move(bits), {}, std::move(number)};
  for (const Value value : operands) node.operands.push_back(value.id);
  return operands[0].module->add(std::move(node));
}

Value make(Op op, std::optional<Size> bits, std::initializer_list<Value> operands, Size number = 0) {
  return make(op, std::move(bits), std::span(operands), std::move(number));
}

/// Returns all ones or all zeros, in the width of `like`.
Value filled(Value like, bool ones) { return like.module->add({ones ? Op::ones : Op::zeros, node_of(like).bits}); }

/// Returns `value` repeated to the width of `other` if `value` is a bit and `other` is a word, and otherwise `value`.
Value spread(Value value, Value other) {
  if (node_of(value).bits || !node_of(other).bits) return value;
  if (is(value, Op::zeros) || is(value, Op::ones)) return filled(other, is(value, Op::ones));
  return make(Op::repeat, other.bits(), {value});
}

/// Builds a bitwise AND, OR or XOR.
Value logical(Op op, Value a, Value b) {
  a = spread(a, b);
  b = spread(b, a);
  require(node_of(a).bits == node_of(b).bits);
  for (const auto& [one, other] : {std::pair{a, b}, {b, a}}) {
    if (is(one, Op::zeros)) return op == Op::bit_and ? one : other;
    if (is(one, Op::ones)) return op == Op::bit_and ? other : op == Op::bit_or ? one : ~other;
  }
  return a == b && op != Op::bit_xor ? a : make(op, node_of(a).bits, {a, b});
}

Value comparison(Op op, Value a, Value b) {
  require(node_of(a).bits && node_of(a).bits == node_of(b).bits);
  return make(op, std::nullopt, {a, b});
}

/// Returns the slice of `whole` that starts at bit `low`, or a single bit if `bits` is unset. A slice of an unnamed
/// slice is taken from the original word, and a slice that is exactly one part of a concatenation is that part.
Value part(Value whole, Size low, const std::optional<Size>& bits) {
  const Size length = bits.value_or(1);
  require(node_of(whole).bits && low.value() >= 0 && (low + length).value() <= whole.bits().value());
  if (low == 0 && bits == whole.bits()) return whole;
  if (is(whole, Op::zeros) || is(whole, Op::ones)) return whole.module->add({node_of(whole).op, bits});
  if (is(whole, Op::slice) && node_of(whole).name.empty())
    return part(operand(whole, 0), low + node_of(whole).number, bits);
  Size at = 0;
  for (std::size_t i = 0; is(whole, Op::concat) && i < node_of(whole).operands.size(); ++i) {
    const Value piece = operand(whole, i);
    if (at == low && node_of(piece).bits == bits) return piece;
    at = at + piece.bits();
  }
  // The printers slice signals and not expressions, so `whole` needs a name.
  return make(Op::slice, bits, {whole.module->named(whole)}, std::move(low));
}

}  // namespace

Size Value::bits() const { return node_of(*this).bits.value_or(1); }

Value Value::operator[](const Size& index) const { return part(*this, index, std::nullopt); }
Value Value::slice(const Size& low, const Size& bits) const { return part(*this, low, bits); }

Value operator~(Value a) {
  if (is(a, Op::zeros) || is(a, Op::ones)) return filled(a, is(a, Op::zeros));
  return is(a, Op::invert) && node_of(a).name.empty() ? operand(a, 0) : make(Op::invert, node_of(a).bits, {a});
}

Value operator&(Value a, Value b) { return logical(Op::bit_and, a, b); }
Value operator|(Value a, Value b) { return logical(Op::bit_or, a, b); }
Value operator^(Value a, Value b) { return logical(Op::bit_xor, a, b); }

Value choose(Value condition, Value yes, Value no) {
  require(!node_of(condition).bits && node_of(yes).bits == node_of(no).bits);
  if (is(condition, Op::ones) || yes == no) return yes;
  if (is(condition, Op::zeros)) return no;
  if (!node_of(yes).bits && is(yes, Op::zeros)) return ~condition & no;
  if (!node_of(yes).bits && is(yes, Op::ones)) return condition | no;
  return make(Op::choose, node_of(yes).bits, {condition, yes, no});
}

Value equal(Value a, Value b) { return comparison(Op::equal, a, b); }
Value less(Value a, Value b, bool is_signed) { return comparison(is_signed ? Op::signed_less : Op::less, a, b); }
Value at_least(Value a, Value b) { return comparison(Op::at_least, a, b); }
Value operator-(Value a, Value b) {
  require(node_of(a).bits && node_of(a).bits == node_of(b).bits);
  return make(Op::minus, a.bits(), {a, b});
}
Value plus(Value a, int number) { return number == 0 ? a : make(Op::plus, a.bits(), {a}, number); }

Value concat(std::span<const Value> parts) {
  require(!parts.empty());
  if (parts.size() == 1 && node_of(parts[0]).bits) return parts[0];
  Size bits = 0;
  for (const Value piece : parts) bits = bits + piece.bits();
  return make(Op::concat, bits, parts);
}

Value extend(Value a, const Size& bits) {
  require(node_of(a).bits && a.bits().value() <= bits.value());
  return a.bits() == bits ? a : make(Op::extend, bits, {a});
}

}  // namespace axmed::rtl
