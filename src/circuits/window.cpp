/// Builds a shifting window with left and right borders, which needs no pause between lines.
///
/// The central beat is the beat whose pixels are the centres of the current windows. Column x = 0 is its first lane.
/// The columns to its right come straight from the last few beats, or from the border if the line has ended. The
/// columns to its left were in the window a clock ago, or come from the border if the line has just begun. So the last
/// windows of one line are made while the first beats of the next line arrive.
///
/// Where two Bayer planes take turns, every delay along the line is doubled, so that one circuit serves both planes.
#include "circuits/window.hpp"

#include <fmt/format.h>

namespace axmed {

using rtl::Value;

WindowMaker::WindowMaker(rtl::Module& m, Reach reach, const Feed& feed, const SelectionSpec& spec)
    : m_(m),
      border_(spec.border),
      left_(reach.left),
      right_(reach.right),
      lanes_(spec.pixels),
      step_(spec.step),
      ahead_(beats_ahead(reach, lanes_)),
      ends_(feed.ends.value_or(LineEnds())) {
  if (spec.style.ring) ring_.emplace(m, reach, feed, spec);
}

WindowRow WindowMaker::row(const std::string& name, const std::vector<Value>& beat, int late, Value constant,
                           const WindowRow* on_equal_columns) const {
  if (ring_) return {ring_->hold(name, beat[0], late, constant)};
  // Whether the central beat starts its line.
  const Value opens = m_.delayed(ends_.first, late + step_ * ahead_);
  // Whether column x has the line's last pixel.
  const auto ends_at = [&](int x) { return m_.delayed(ends_.last[x % lanes_], late + step_ * (ahead_ - x / lanes_)); };
  const std::size_t columns = left_ + lanes_ + right_;
  WindowRow row{std::vector<Value>(columns), std::vector<Value>(columns)};
  const WindowRow& edges = on_equal_columns != nullptr ? *on_equal_columns : row;
  // The signal in column x >= 0 as it arrived, without any border.
  const auto arrived = [&](int x) { return m_.delayed(beat[x % lanes_], step_ * (ahead_ - x / lanes_)); };
  const auto name_at = [&](int x) { return fmt::format("{}_at_{}", name, left_ + x); };
  // Gives the register of column x its next value, and makes the register unless it exists.
  const auto set = [&](int x, Value value) {
    row.next[left_ + x] = value;
    if (row.held[left_ + x]) return m_.drive(row.held[left_ + x], value, {m_.enable()});
    row.held[left_ + x] = m_.reg(name_at(x), value);
  };
  // The border `reflect` repeats the column at the edge, and `mirror` does not.
  const int repeats = border_ == Border::reflect ? 1 : 0;

  set(0, on_equal_columns != nullptr ? choose(opens, edges.next[left_], arrived(0)) : arrived(0));
  // The other lanes of the central beat. If a line ends within the beat, a folded border fills these lanes from columns
  // on the left, and those columns in turn come from these registers. So the registers are only declared here.
  for (int x = 1; x < lanes_; ++x) {
    if (!folds(border_)) set(x, arrived(x));
    if (folds(border_)) row.held[left_ + x] = m_.state(name_at(x), m_.nodes()[beat[x].id].bits);
  }
  // The columns to the left of the central beat.
  for (int x = -1; x >= -left_; --x) {
    const Value outside = border_ == Border::constant    ? constant
                          : border_ == Border::replicate ? edges.next[left_]
                                                         : arrived(-x - repeats);
    set(x, choose(opens, outside, m_.delayed(row.held[left_ + x + lanes_], step_ - 1)));
  }
  // The columns that can lie beyond the line's end. A folded border tries each column `edge` as the line's last. For a
  // flat border, `closed` says that the line ended in an earlier beat than that of column x.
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
