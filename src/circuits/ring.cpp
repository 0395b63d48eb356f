/// With borders, a line's first window is loaded whole, from its first few columns, which were set aside as they came.
/// The pointer then starts again at the left. After the line's end its last column, or the constant, comes in again and
/// again.
#include "circuits/ring.hpp"

#include <fmt/core.h>

#include <bit>
#include <utility>

namespace axmed {

using rtl::Value;

Ring::Ring(rtl::Module& m, Window window, const Feed& feed, const SelectionSpec& spec)
    : m_(m),
      columns_(window.width),
      right_((window.width - 1) / 2),
      ends_(feed.ends),
      replicates_(spec.border == Border::replicate),
      pointer_(m.state("pointer", static_cast<int>(std::bit_width(static_cast<unsigned>(columns_ - 1))))) {
  const Value wraps = points_at(columns_ - 1, 0);
  m.drive(pointer_, plus(pointer_, 1),
          {m.enable(), ends_ ? when(wraps | m.delayed(ends_->first, right_)) : when(wraps) | feed.reset});
}

Value Ring::points_at(int place, int late) const {
  // A pointer that only ever turns need not be delayed.
  if (!ends_) place = (place + std::exchange(late, 0)) % columns_;
  return m_.wire(fmt::format("at_{}", place), equal(m_.delayed(pointer_, late), m_.number(place, pointer_.bits())));
}

std::vector<Value> Ring::hold(const std::string& name, Value column, int late, Value constant) const {
  std::vector<Value> first(columns_, column);  // A line's first window.
  Value newest = column;
  Value opens = m_.bit(false);
  if (ends_) {
    const auto kept = [&](std::string_view what, Value flag, int clocks) {
      return m_.reg(fmt::format("{}_{}", name, what), column,
                    {m_.wire(fmt::format("takes_{}", what), when(m_.delayed(flag, late + clocks)))});
    };
    const int left = columns_ - 1 - right_;
    for (int x = 0; x < right_; ++x) first[left + x] = kept(fmt::format("head_{}", x), ends_->first, x);
    std::fill_n(first.begin(), left, replicates_ ? first[left] : constant);
    opens = m_.delayed(ends_->first, late + right_);
    Value closed = m_.bit(false);
    for (int x = 1; x <= right_; ++x) closed = closed | m_.delayed(ends_->last, late + x);
    newest = m_.wire(name + "_newest", choose(m_.wire("line_closed", closed),
                                              replicates_ ? kept("tail", ends_->last, 0) : constant, column));
  }
  std::vector<Value> places(columns_);
  for (int x = 0; x < columns_; ++x) {
    const Value writes = m_.wire(fmt::format("writes_{}", x), when(points_at(x, late) | opens));
    places[x] = m_.reg(fmt::format("{}_at_{}", name, x), choose(opens, first[x], newest), {writes});
  }
  return places;
}

}  // namespace axmed
