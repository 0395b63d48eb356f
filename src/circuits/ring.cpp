/// The ring's pointer and registers, and its left and right borders.
///
/// With borders, the first few columns of a line are set aside in registers as they arrive. The line's first window is
/// then loaded into all places at once, and the pointer starts again at the leftmost place. After the line's end, its
/// last column or the border constant is written again and again.
#include "circuits/ring.hpp"

#include <fmt/format.h>

#include <bit>
#include <utility>

#include "support/ensure.hpp"

namespace axmed {

using rtl::Value;

/// The typical length of a line in clocks, for the energy forecast of the registers that load once in a line.
constexpr int usual_line = 1000;

Ring::Ring(rtl::Module& m, Reach reach, const Feed& feed, const SelectionSpec& spec)
    : m_(m),
      columns_(reach.left + 1 + reach.right),
      right_(reach.right),
      ends_(feed.ends),
      replicates_(spec.border == Border::replicate),
      pointer_(m.state("pointer", static_cast<int>(std::bit_width(static_cast<unsigned>(columns_ - 1))))) {
  // The pointer has a reset even with borders. The first line would clear the pointer too, but a gate-level simulation
  // may never get it out of the unknown state X that way.
  opens_ = ends_ ? flag_line(m, "line_opens", ends_->first, right_, {m.enable(), feed.reset}) : m.bit(false);
  m.drive(pointer_, plus(pointer_, 1), {m.enable(), when(points_at(columns_ - 1, 0) | opens_) | feed.reset});
}

Value Ring::points_at(int place, int late) const {
  // Without borders the pointer only counts round, so comparing it with a later place does the work of delaying it.
  if (!ends_) place = (place + std::exchange(late, 0)) % columns_;
  return m_.wire(fmt::format("at_{}", place), equal(m_.delayed(pointer_, late), m_.number(place, pointer_.bits())));
}

rtl::Control Ring::writes(int place, int late) const {
  return {
      m_.wire(fmt::format("writes_{}", place), when(points_at(place, late) | m_.delayed(opens_, late))), {}, columns_};
}

std::vector<Value> Ring::follow(const std::string& name, std::vector<Value> places, int clocks, int late) const {
  ensure(clocks >= 1 && clocks <= reach(), "a ring's place is copied before it is written again");
  for (int x = 0; x < columns_; ++x) places[x] = m_.reg(fmt::format("{}_at_{}", name, x), places[x], writes(x, late));
  return places;
}

std::vector<Value> Ring::hold(const std::string& name, Value column, int late, Value constant) const {
  // `first` is the first window of a line, and `newest` is the column that is written in any other clock.
  std::vector<Value> first(columns_, column);
  Value newest = column;
  if (ends_) {
    // A register that takes the column which arrives `clocks` clocks after `flag`.
    const auto kept = [&](std::string_view what, Value flag, int clocks) {
      return m_.reg(fmt::format("{}_{}", name, what), column,
                    {m_.wire(fmt::format("takes_{}", what), when(m_.delayed(flag, late + clocks))), {}, usual_line});
    };
    const int left = columns_ - 1 - right_;
    for (int x = 0; x < right_; ++x) first[left + x] = kept(fmt::format("head_{}", x), ends_->first, x);
    std::fill_n(first.begin(), left, replicates_ ? first[left] : constant);
    // `closed` is high while the window's newest column lies beyond the end of the line.
    Value closed = m_.bit(false);
    for (int x = 1; x <= right_; ++x) closed = closed | m_.delayed(ends_->last[0], late + x);
    newest = m_.wire(name + "_newest", choose(m_.wire("line_closed", closed),
                                              replicates_ ? kept("tail", ends_->last[0], 0) : constant, column));
  }
  for (int x = 0; x < columns_; ++x)
    first[x] =
        m_.reg(fmt::format("{}_at_{}", name, x), choose(m_.delayed(opens_, late), first[x], newest), writes(x, late));
  return first;
}

}  // namespace axmed
