/// The helpers that all architectures share. Most of them serve `keep_bits`, under which an architecture works on the
/// top bits of each value only.
#include "circuits/architecture.hpp"

#include <fmt/format.h>

#include "support/ensure.hpp"

namespace axmed {

using rtl::Value;

std::vector<Value> Feed::words(rtl::Module& m, int count) const {
  std::vector<Value> all(count);
  for (int i = 0; i < count; ++i) all[i] = m.wire(fmt::format("in_{}", i), data.word(i, width));
  return all;
}

Timed build_selection(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec) {
  const SelectionSpec inner = spec.narrowed();
  Timed result = spec.style.arch->build(
      m, net,
      {top_bits(m, feed.data, spec), inner.width < spec.width ? inner.width : feed.width, feed.reset, feed.ends},
      inner);
  ensure(std::ssize(result.outputs) == spec.pixels, "each pixel has an output");
  for (Value& output : result.outputs) output = refilled(m, output, spec);
  for (const Value output : result.outputs) ensure(output.bits() == feed.width, "an output is as wide as an input");
  return result;
}

rtl::Size declare_width(rtl::Module& m, const SelectionSpec& spec) {
  // An inner module that sees only the kept bits has no parameter, because WIDTH means the width of the top's ports.
  if (spec.style.precision.keep_bits == spec.width) return spec.width;
  const bool fixed = !spec.style.arch->node_for_node || spec.style.gate_comparators || spec.style.precision;
  return m.constant("WIDTH", fixed ? rtl::Constant::fixed_parameter : rtl::Constant::parameter, spec.width);
}

Value top_bits(rtl::Module& m, Value words, const SelectionSpec& spec) {
  const int kept = spec.style.precision.keep_bits;
  if (kept == 0 || kept == spec.width) return words;
  std::vector<Value> parts;
  for (int end = spec.width; end <= words.bits().value(); end += spec.width)
    parts.push_back(words.slice(end - kept, kept));
  return m.wire("top_bits", rtl::concat(parts));
}

Value refilled(rtl::Module& m, Value words, const SelectionSpec& spec) {
  const int kept = spec.style.precision.keep_bits;
  if (kept == 0 || kept == spec.width) return words;
  std::vector<Value> parts;
  for (int i = 0; i < words.bits().value() / kept; ++i) {
    if (spec.width - kept > 1) parts.push_back(m.zeros(spec.width - kept - 1));
    parts.insert(parts.end(), {m.ones(1), m.named(words, "kept_bits").word(i, kept)});
  }
  return rtl::concat(parts);
}

Value flag_line(rtl::Module& m, const std::string& name, Value flag, int clocks, rtl::Control control) {
  for (int clock = 1; clock <= clocks; ++clock) flag = m.reg(fmt::format("{}_{}", name, clock), flag, control);
  return flag;
}

}  // namespace axmed
