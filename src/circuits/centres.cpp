/// Decides whether a centre pixel stays. The test |output - centre| <= threshold takes one subtractor and one
/// comparison.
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

/// Returns a constant as a word of `width` bits, and requires WIDTH to be large enough to hold it. `what` names it.
Value constant_word(rtl::Module& m, const std::string& what, std::uint64_t value, const rtl::Size& width) {
  // The constant is written in pieces of this many bits, which fit in an integer of both Verilog and VHDL.
  constexpr int piece = 30;
  const int bits = std::max(static_cast<int>(std::bit_width(value)), 1);
  m.require(bits, width, fmt::format("WIDTH_at_least_{}_for_the_{}", bits, what));
  std::vector<Value> pieces;
  for (int low = 0; low < bits; low += piece)
    pieces.push_back(m.number(static_cast<int>(value >> low & ((1U << piece) - 1)), std::min(piece, bits - low)));
  return m.named(extend(rtl::concat(pieces), width), what + "_value");
}

/// Returns whether `centre` is within the margin of an end of the range. Inverting the lower bits of a value in the
/// upper half of the range gives its distance from the upper end, so one comparison serves both ends.
Value is_extreme(rtl::Module& m, const std::string& name, Value centre, const SelectionSpec& spec) {
  const rtl::Size width = centre.bits();
  // The range must have values that are not extreme.
  const int least = static_cast<int>(std::bit_width(spec.switching.whole_margin() + 1)) + 1;
  m.require(least, width, fmt::format("WIDTH_at_least_{}_for_the_extremes", least));
  const Value upper = spec.is_signed ? ~centre[width - 1] : centre[width - 1];
  const Value distance = m.wire(name, rtl::concat({centre.slice(0, width - 1) ^ upper, m.bit(false)}));
  return at_least(constant_word(m, "margin", spec.switching.whole_margin(), width), distance);
}

}  // namespace

Timed keep_centres(rtl::Module& m, const std::vector<Alternatives>& lanes, Value port, const SelectionSpec& spec) {
  m.section(spec.switching ? "A pixel stays, unless it stands out"
                           : "Pixels whose windows leave the frame pass unchanged");
  const Switching& rule = spec.switching;
  const Replace replace = rule.replacement.pixels.value_or(Replace::any);
  const bool one_sided = replace == Replace::bright || replace == Replace::dark;
  // The pipeline with the shortest stages also has a register behind the subtractor. `cut` is its delay in clocks.
  const int cut = rule.has_threshold() && spec.style.pipeline == 1 ? 1 : 0;
  const bool registered = !spec.switching || threshold_lag(spec) > 0;
  Timed result{.latency = cut + (registered ? 1 : 0)};
  for (const auto& [centre, output, at_edge] : lanes) {
    const auto name = [&](std::string_view what) { return fmt::format("{}_{}", what, result.outputs.size()); };
    Value stays = at_edge ? m.delayed(at_edge, cut) : m.bit(false);
    if (replace == Replace::extremes)
      stays = stays | m.delayed(m.wire(name("ordinary"), ~is_extreme(m, name("from_end"), centre, spec)), cut);
    const rtl::Size width = centre.bits();
    const auto limit = [&] { return port ? port : constant_word(m, "threshold", rule.whole_threshold(), width); };
    if (rule.has_threshold() && replace == Replace::extremes && rule.whole_margin() == 0) {
      // Only a centre at the very end of the range matters. Its bits below the top one are all alike, and its distance
      // from any value is their exclusive or, so no subtractor is needed.
      const Value filtered = m.named(output, name("filtered"));
      const Value distance =
          rtl::concat({filtered.slice(0, width - 1) ^ centre[0], filtered[width - 1] ^ centre[width - 1]});
      stays = stays | m.wire(name("near"), at_least(limit(), m.delayed(m.wire(name("distance"), distance), cut)));
    } else if (rule.has_threshold() || one_sided) {
      const auto wider = [&](Value word) {
        return rtl::concat({word, spec.is_signed ? word[width - 1] : m.bit(false)});
      };
      const Value difference =
          m.delayed(m.wire(name("difference"), wider(m.named(output, name("filtered"))) - wider(centre)), cut);
      const Value negative = difference[width];
      if (one_sided) stays = stays | (replace == Replace::bright ? ~negative : negative);
      if (rule.has_threshold()) {
        // If only one side is replaced, the sign is known wherever the size matters.
        const Value sign = one_sided ? m.bit(replace == Replace::bright) : negative;
        const Value size = m.wire(name("size"), rtl::concat({sign, difference.slice(0, width) ^ sign}));
        stays = stays | m.wire(name("near"), at_least(m.wire("limit", rtl::concat({m.bit(false), limit()})), size));
      }
    }
    const Value chosen = choose(m.wire(name("stays"), stays), m.delayed(centre, cut), m.delayed(output, cut));
    result.outputs.push_back(registered ? m.reg(name("chosen"), chosen) : m.wire(name("chosen"), chosen));
  }
  return result;
}

}  // namespace axmed
