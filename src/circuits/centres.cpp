/// The difference has a bit more than a value, so it never overflows. Inverting a negative one gives its size less 1,
/// and the sign, as a lowest bit, makes up for that in the comparison. So one subtractor serves both directions.
#include "circuits/centres.hpp"

#include <fmt/format.h>

#include <bit>

namespace axmed {
namespace {

using rtl::Value;

Value threshold_word(rtl::Module& m, std::uint64_t value, const rtl::Size& width) {
  constexpr int piece = 30;  // Of bits, which an integer of either language holds.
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
  // The shallowest pipeline also has a register behind the subtractor.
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
          m.wire("limit", rtl::concat({m.bit(false), port ? port : threshold_word(m, spec.threshold->value, width)}));
      stays = stays | m.wire(name("near"), at_least(limit, size));
    }
    const Value chosen = choose(m.wire(name("stays"), stays), m.delayed(centre, cut), m.delayed(output, cut));
    result.outputs.push_back(registered ? m.reg(name("chosen"), chosen) : m.wire(name("chosen"), chosen));
  }
  return result;
}

}  // namespace axmed
