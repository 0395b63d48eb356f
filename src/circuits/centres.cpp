/// Tests |output - centre| <= threshold with one subtractor and one comparison.
///
/// The difference d = output - centre has one bit more than a value, so it never overflows. Inverting a negative d
/// gives |d| - 1. Appending the sign as a new lowest bit makes up for the missing 1: `size` is 2|d| - 1 if d is
/// negative, and 2|d| otherwise. In both cases, size <= 2 * threshold exactly when |d| <= threshold.
#include "circuits/centres.hpp"

#include <fmt/format.h>

#include <bit>

namespace axmed {
namespace {

using rtl::Value;

/// Returns a constant threshold as a word of `width` bits, and requires WIDTH to be large enough to hold it.
Value threshold_word(rtl::Module& m, std::uint64_t value, const rtl::Size& width) {
  // The constant is written in pieces of this many bits, which fit in an integer of both Verilog and VHDL.
  constexpr int piece = 30;
  const int bits = std::max(static_cast<int>(std::bit_width(value)), 1);
  m.require(bits, width, fmt::format("WIDTH_at_least_{}_for_the_threshold", bits));
  std::vector<Value> pieces;
  for (int low = 0; low < bits; low += piece)
    pieces.push_back(m.number(static_cast<int>(value >> low & ((1U << piece) - 1)), std::min(piece, bits - low)));
  return m.named(extend(rtl::concat(pieces), width), "threshold_value");
}

}  // namespace

Timed keep_centres(rtl::Module& m, const std::vector<Alternatives>& lanes, Value port, const SelectionSpec& spec) {
  m.section(spec.threshold ? "A pixel stays, unless it stands out"
                           : "Pixels whose windows leave the frame pass unchanged");
  // The pipeline with the shortest stages also has a register behind the subtractor. `cut` is its delay in clocks.
  const int cut = spec.threshold && spec.style.pipeline == 1 ? 1 : 0;
  const bool registered = !spec.threshold || threshold_lag(spec) > 0;
  Timed result{.latency = cut + (registered ? 1 : 0)};
  for (const auto& [centre, output, at_edge] : lanes) {
    const auto name = [&](std::string_view what) { return fmt::format("{}_{}", what, result.outputs.size()); };
    Value stays = at_edge ? m.delayed(at_edge, cut) : m.bit(false);
    if (spec.threshold) {
      const rtl::Size width = centre.bits();
      const auto wider = [&](Value word) {
        return rtl::concat({word, spec.is_signed ? word[width - 1] : m.bit(false)});
      };
      const Value difference =
          m.delayed(m.wire(name("difference"), wider(m.named(output, name("filtered"))) - wider(centre)), cut);
      const Value negative = difference[width];
      const Value size = m.wire(name("size"), rtl::concat({negative, difference.slice(0, width) ^ negative}));
      const Value limit =
          m.wire("limit", rtl::concat({m.bit(false), port ? port : threshold_word(m, spec.threshold.value(), width)}));
      stays = stays | m.wire(name("near"), at_least(limit, size));
    }
    const Value chosen = choose(m.wire(name("stays"), stays), m.delayed(centre, cut), m.delayed(output, cut));
    result.outputs.push_back(registered ? m.reg(name("chosen"), chosen) : m.wire(name("chosen"), chosen));
  }
  return result;
}

}  // namespace axmed
