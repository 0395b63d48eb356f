/// With borders, a line's first window is loaded whole, from its first few columns, which were set aside as they came.
/// The pointer then starts again at the left. After the line's end its last column, or the constant, comes in again and
/// again.
#include "circuits/ring.hpp"

#include <fmt/format.h>

#include <bit>
#include <utility>

#include "support/ensure.hpp"

namespace axmed {

using rtl::Value;

constexpr int usual_line = 1000;  ///< In clocks.

Ring::Ring(rtl::Module& m, Window window, const Feed& feed, const SelectionSpec& spec)
    : m_(m),
      columns_(window.width),
      right_((window.width - 1) / 2),
      ends_(feed.ends),
      replicates_(spec.border == Border::replicate),
      pointer_(m.state("pointer", static_cast<int>(std::bit_width(static_cast<unsigned>(columns_ - 1))))) {
  // With borders the first line would set the pointer, but a simulation of the gates may never get it out of X that
  // way.
  opens_ = ends_ ? flag_line(m, "line_opens", ends_->first, right_, {m.enable(), feed.reset}) : m.bit(false);
  m.drive(pointer_, plus(pointer_, 1), {m.enable(), when(points_at(columns_ - 1, 0) | opens_) | feed.reset});
}

Value Ring::points_at(int place, int late) const {
  // A pointer that only ever turns need not be delayed.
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
  std::vector<Value> first(columns_, column);  // A line's first window.
  Value newest = column;
  if (ends_) {
    const auto kept = [&](std::string_view what, Value flag, int clocks) {
      return m_.reg(fmt::format("{}_{}", name, what), column,
                    {m_.wire(fmt::format("takes_{}", what), when(m_.delayed(flag, late + clocks))), {}, usual_line});
    };
    const int left = columns_ - 1 - right_;
    for (int x = 0; x < right_; ++x) first[left + x] = kept(fmt::format("head_{}", x), ends_->first, x);
    std::fill_n(first.begin(), left, replicates_ ? first[left] : constant);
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
