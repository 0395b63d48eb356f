/// Columns are counted from the first of the central beat. Those to its right come straight from the last few beats,
/// unless the line has ended; those to its left were in the window a clock ago, unless the line has just begun. So one
/// line's last windows and the next line's first beats pass each other without a pause.
///
/// Where two planes take turns, every delay along the line is doubled, and one circuit so serves them both.
#include "circuits/window.hpp"

#include <fmt/format.h>

namespace axmed {

using rtl::Value;

WindowMaker::WindowMaker(rtl::Module& m, Window window, const Feed& feed, const SelectionSpec& spec)
    : m_(m),
      border_(spec.border),
      left_(window.width / 2),
      right_((window.width - 1) / 2),
      lanes_(spec.pixels),
      step_(spec.step),
      ahead_(beats_ahead(window, lanes_)),
      ends_(feed.ends.value_or(LineEnds())) {
  if (spec.style.ring) ring_.emplace(m, window, feed, spec);
}

WindowRow WindowMaker::row(const std::string& name, const std::vector<Value>& beat, int late, Value constant,
                           const WindowRow* on_equal_columns) const {
  if (ring_) return {ring_->hold(name, beat[0], late, constant)};
  const Value opens = m_.delayed(ends_.first, late + step_ * ahead_);  // Whether the central beat starts its line.
  // Whether the line's last pixel is in a column.
  const auto ends_at = [&](int x) { return m_.delayed(ends_.last[x % lanes_], late + step_ * (ahead_ - x / lanes_)); };
  const std::size_t columns = left_ + lanes_ + right_;
  WindowRow row{std::vector<Value>(columns), std::vector<Value>(columns)};
  const WindowRow& edges = on_equal_columns != nullptr ? *on_equal_columns : row;
  const auto arrived = [&](int x) { return m_.delayed(beat[x % lanes_], step_ * (ahead_ - x / lanes_)); };
  const auto name_at = [&](int x) { return fmt::format("{}_at_{}", name, left_ + x); };
  const auto set = [&](int x, Value value) {
    row.next[left_ + x] = value;
    if (row.held[left_ + x]) return m_.drive(row.held[left_ + x], value, {m_.enable()});
    row.held[left_ + x] = m_.reg(name_at(x), value);
  };
  // A reflection repeats the column at the edge, and a mirror does not.
  const int repeats = border_ == Border::reflect ? 1 : 0;

  set(0, on_equal_columns != nullptr ? choose(opens, edges.next[left_], arrived(0)) : arrived(0));
  // A line that ends within a beat is folded from columns to its left, which in turn come from these registers.
  for (int x = 1; x < lanes_; ++x) {
    if (!folds(border_)) set(x, arrived(x));
    if (folds(border_)) row.held[left_ + x] = m_.state(name_at(x), m_.nodes()[beat[x].id].bits);
  }
  for (int x = -1; x >= -left_; --x) {
    const Value outside = border_ == Border::constant    ? constant
                          : border_ == Border::replicate ? edges.next[left_]
                                                         : arrived(-x - repeats);
    set(x, choose(opens, outside, m_.delayed(row.held[left_ + x + lanes_], step_ - 1)));
  }
  Value closed = m_.bit(false);
  for (int x = folds(border_) ? 1 : lanes_; x < lanes_ + right_; ++x) {
    Value value = arrived(x);
    if (folds(border_)) {
      for (int edge = x - 1; edge >= std::max(x - right_, 0); --edge) {
        const int source = 2 * edge + repeats - x;
        value = choose(ends_at(edge), source < 0 ? row.next[left_ + source] : arrived(source), value);
      }
    } else {
      if (x % lanes_ == 0) closed = m_.wire("line_closed", closed | ends_at(x - 1));
      const Value edge = border_ == Border::constant ? constant : edges.next[left_ + x / lanes_ * lanes_ - 1];
      value = choose(closed, edge, value);
    }
    set(x, m_.wire(fmt::format("{}_for_{}", name, left_ + x), value));
  }
  return row;
}

Value border_word(rtl::Module& m, const rtl::Size& width, const SelectionSpec& spec) {
  return spec.border_value < 0 ? ~m.number(~spec.border_value, width) : m.number(spec.border_value, width);
}

}  // namespace axmed
