/// The window's registers, and the left and right borders.
#pragma once

#include "circuits/ring.hpp"

namespace axmed {

/// How many beats must come after one before all its windows are complete.
[[nodiscard]] inline int beats_ahead(Window window, int lanes) { return ((window.width - 1) / 2 + lanes - 1) / lanes; }

/// How many columns the newest of the last lane's window lies before the newest that has come.
[[nodiscard]] inline int lag_of(Window window, int lanes) {
  return beats_ahead(window, lanes) * lanes - (window.width - 1) / 2;
}

[[nodiscard]] inline bool folds(Border border) { return border == Border::mirror || border == Border::reflect; }
/// Whether one value stands for all that lies beyond an edge.
[[nodiscard]] inline bool is_flat(Border border) { return border == Border::replicate || border == Border::constant; }

/// One signal in all the columns that a beat's windows cover, from the left.
struct WindowRow {
  std::vector<rtl::Value> held;  ///< The registers.
  std::vector<rtl::Value> next;  ///< What they are about to take.
};

class WindowMaker {
 public:
  /// The feed has line ends, or the style is a ring.
  WindowMaker(rtl::Module& m, Window window, const Feed& feed, const SelectionSpec& spec);

  /// `beat` has the signal for each lane, `late` clocks behind the feed. If it is of two columns, `on_equal_columns`
  /// stands in for it at the border. A ring's columns are in any order.
  [[nodiscard]] WindowRow row(const std::string& name, const std::vector<rtl::Value>& beat, int late,
                              rtl::Value constant, const WindowRow* on_equal_columns = nullptr) const;
  [[nodiscard]] const std::optional<Ring>& ring() const { return ring_; }

 private:
  rtl::Module& m_;
  Border border_;
  int left_;
  int right_;
  int lanes_;
  int step_;
  int ahead_;
  LineEnds ends_;
  std::optional<Ring> ring_;
};

/// The value of a constant border.
[[nodiscard]] rtl::Value border_word(rtl::Module& m, const rtl::Size& width, const SelectionSpec& spec);

}  // namespace axmed
