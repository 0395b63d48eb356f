/// Reduces a column of bits with half and full adders. Each adder's sum goes back into the column, and its carry goes
/// to the next column, until one bit is left.
#include "circuits/adders.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace axmed {

using rtl::Value;

Value add_column(rtl::Module& m, int weight, std::vector<Addend>& bits, bool plus_one, AdderStyle style) {
  m.section(fmt::format("Bits of weight {}", weight));
  std::vector<Addend> carries;
  const auto earliest = [&] {
    const auto found = std::ranges::min_element(bits, {}, &Addend::ready);
    const Addend taken = *found;
    bits.erase(found);
    return taken;
  };
  const auto named = [&](std::string_view what, Value value) {
    return m.wire(fmt::format("{}_{}_{}", what, weight, carries.size()), value);
  };
  const auto put = [&](Value sum, Value carry, double ready, double carry_ready) {
    bits.push_back({named("sum", sum), ready});
    carries.push_back({named("carry", carry), carry_ready});
  };
  // Adds two bits, and also the constant 1 if `one` is set.
  const auto half_adder = [&](bool one) {
    const Value a = earliest().bit;
    const auto [b, ready] = earliest();
    const Value differ = a ^ b;
    const Value sum = one ? ~differ : differ;
    put(sum, one ? a | b : a & b, ready + 1, ready + 0.5);
  };
  // The constant goes into a half adder, because a function of two bits fits in the LUT of the full adder that reads
  // it.
  if (plus_one) half_adder(true);
  // A full adder shortens the column by two bits, so an even number of bits needs one half adder.
  if (bits.size() % 2 == 0 && !bits.empty() && !plus_one) half_adder(false);
  while (bits.size() > 2) {
    const Value a = earliest().bit;
    const Addend b = earliest();
    const Addend c = earliest();
    const Value differ = a ^ b.bit;
    const Value both = a & b.bit;
    const Value passes = style == AdderStyle::small ? named("half", differ) : a | b.bit;
    const Value sum = differ ^ c.bit;
    const double start = std::max(b.ready + 1, c.ready);
    put(sum, both | (passes & c.bit), start + 1, start + 0.9);
  }
  if (bits.size() == 2) half_adder(false);
  const Value sum = bits.empty() ? m.bit(false) : bits[0].bit;
  bits = std::move(carries);
  return sum;
}

std::vector<Addend> addends_of(Value word) {
  std::vector<Addend> bits(word.bits().value());
  for (int i = 0; i < std::ssize(bits); ++i) bits[i] = {word[i]};
  return bits;
}

Value any_of(rtl::Module& m, const std::vector<Addend>& bits) {
  Value any = m.bit(false);
  for (const Addend& addend : bits) any = any | addend.bit;
  return any;
}

}  // namespace axmed
