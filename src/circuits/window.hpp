/// The registers that hold the sliding window, and the logic that makes the left and right borders of each line.
#pragma once

#include "circuits/ring.hpp"
#include "network/footprint.hpp"

namespace axmed {

/// Returns how many more beats must arrive after a beat before the windows around all its pixels are complete.
[[nodiscard]] inline int beats_ahead(Reach reach, int lanes) { return (reach.right + lanes - 1) / lanes; }

/// Returns by how many columns the newest column that has arrived is ahead of the right edge of the last lane's window.
/// With one lane, the lag is 0.
[[nodiscard]] inline int lag_of(Reach reach, int lanes) { return beats_ahead(reach, lanes) * lanes - reach.right; }

/// Whether the border is a mirror image of the pixels inside the edge.
[[nodiscard]] inline bool folds(Border border) { return border == Border::mirror || border == Border::reflect; }
/// Whether a single value fills the whole border beyond an edge.
[[nodiscard]] inline bool is_flat(Border border) { return border == Border::replicate || border == Border::constant; }

/// One signal, such as a row of pixels or a bit plane, in all the columns that a beat's windows cover, from the left.
struct WindowRow {
  std::vector<rtl::Value> held;  ///< The registers.
  std::vector<rtl::Value> next;  ///< The values that the registers are about to load. Empty for a ring.
};

/// Builds the registers of a window, one signal at a time.
class WindowMaker {
 public:
  /// The feed must have line ends, or the style must be a ring.
  WindowMaker(rtl::Module& m, Reach reach, const Feed& feed, const SelectionSpec& spec);

  /// Builds the window of one signal. `beat` has the signal for each lane, `late` clocks behind the feed, and
  /// `constant` is the signal's value in a constant border. A ring's columns are returned in no particular order.
  ///
  /// A signal that is computed from two neighbouring columns needs `on_equal_columns`. That is the row of the signal
  /// which this signal equals when the two columns are the same, as they are in a replicated border.
  [[nodiscard]] WindowRow row(const std::string& name, const std::vector<rtl::Value>& beat, int late,
                              rtl::Value constant, const WindowRow* on_equal_columns = nullptr) const;
  [[nodiscard]] const std::optional<Ring>& ring() const { return ring_; }

 private:
  rtl::Module& m_;
  Border border_;
  int left_;   ///< The window's columns to the left of its centre.
  int right_;  ///< The window's columns to the right of its centre.
  int lanes_;
  int step_;   ///< See SelectionSpec::step.
  int ahead_;  ///< See beats_ahead().
  LineEnds ends_;
  std::optional<Ring> ring_;
};

/// Returns the value of a constant border, as a word of `width` bits.
[[nodiscard]] rtl::Value border_word(rtl::Module& m, const rtl::Size& width, const SelectionSpec& spec);

}  // namespace axmed
