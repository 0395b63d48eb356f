/// Builds a comparator as a balanced tree of AND and OR gates. Synthesis tools make `<` from a subtractor. That suits
/// an FPGA's carry chain, but on standard cells it brings XOR gates that a comparator does not need.
#include "circuits/comparator.hpp"

#include <fmt/format.h>

namespace axmed {
namespace {

using rtl::Value;

/// How a range of bits of `a` compares with the same range of `b`.
struct Order {
  Value below;  ///< Whether a < b in this range.
  /// Whether no bit of `a` is above the same bit of `b`. Where `below` is false, this means that the ranges are equal,
  /// which is all that the lower bits need to know.
  Value not_above;
};

/// Combines the orders of the `count` single bits that start at bit `low`. The upper half decides, unless it ties.
Order order_of(rtl::Module& m, const std::vector<Order>& bits, int low, int count) {
  if (count == 1) return bits[low];
  const int lower = count / 2;
  const Order under = order_of(m, bits, low, lower);
  const Order over = order_of(m, bits, low + lower, count - lower);
  const std::string range = fmt::format("{}_to_{}", low + count - 1, low);
  return {m.wire("below_" + range, over.below | (over.not_above & under.below)),
          m.wire("not_above_" + range, over.not_above & under.not_above)};
}

std::shared_ptr<const rtl::Module> comparator_module(const SelectionSpec& spec, int width) {
  const auto m = std::make_shared<rtl::Module>(spec.name + "_less", "");
  m->count_as_comparator();
  const Value a = m->input("a", width);
  const Value b = m->input("b", width);
  std::vector<Order> bits;
  for (int i = 0; i < width; ++i) {
    // In the sign bit, a 1 is below a 0.
    const bool sign = spec.is_signed && i + 1 == width;
    const Value low = sign ? a[i] : ~a[i];
    const Value high = sign ? ~b[i] : b[i];
    bits.push_back({low & high, low | high});
  }
  m->output("below", order_of(*m, bits, 0, width).below);
  return m;
}

}  // namespace

Comparator::Comparator(const SelectionSpec& spec, bool as_gates)
    : is_signed_(spec.is_signed),
      ignored_(spec.style.precision.compare_bits > 0 ? spec.style.precision.ignored(spec.width) : 0),
      gates_(as_gates ? comparator_module(spec, spec.width - ignored_) : nullptr) {}

Value Comparator::less(rtl::Module& m, const std::string& name, Value a, Value b) const {
  if (ignored_ > 0) {
    for (Value* word : {&a, &b}) *word = m.named(*word).slice(ignored_, word->bits() - ignored_);
  }
  return gates_ ? m.instance(name, gates_, {a, b})[0] : m.wire(name, rtl::less(a, b, is_signed_));
}

}  // namespace axmed
