/// A window that stands still. One that shifts rewrites every value on every clock. But an exact rank does not depend
/// on the order of its inputs, so each new column can go over the oldest, behind a pointer. The other columns need no
/// clock, and the logic that reads them stays still too.
#pragma once

#include "circuits/architecture.hpp"

namespace axmed {

class Ring {
 public:
  Ring(rtl::Module& m, Window window, const Feed& feed, const SelectionSpec& spec);

  /// The window's columns, a clock after the newest. `column` comes `late` clocks after the feed's own, and each column
  /// gets the same place however late it is. `constant` is the column of a constant border.
  [[nodiscard]] std::vector<rtl::Value> hold(const std::string& name, rtl::Value column, int late,
                                             rtl::Value constant) const;

  /// The same window as `places`, so many clocks later, which is then `late`. Each place is copied in its turn, so only
  /// one column is clocked however long the delay.
  [[nodiscard]] std::vector<rtl::Value> follow(const std::string& name, std::vector<rtl::Value> places, int clocks,
                                               int late) const;
  /// The longest such delay: a place must be copied before it is written again.
  [[nodiscard]] int reach() const { return ends_ ? 1 : columns_; }

 private:
  [[nodiscard]] rtl::Value when(rtl::Value condition) const {
    return m_.enable() ? m_.enable() & condition : condition;
  }
  [[nodiscard]] rtl::Value points_at(int place, int late) const;
  [[nodiscard]] rtl::Control writes(int place, int late) const;

  rtl::Module& m_;
  int columns_;
  int right_;  ///< Of the centre.
  std::optional<LineEnds> ends_;
  bool replicates_;
  rtl::Value pointer_;
  rtl::Value opens_;  ///< Whether a line's first window is loaded.
};

}  // namespace axmed
