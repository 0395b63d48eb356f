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

 private:
  [[nodiscard]] rtl::Value when(rtl::Value condition) const {
    return m_.enable() ? m_.enable() & condition : condition;
  }
  [[nodiscard]] rtl::Value points_at(int place, int late) const;

  rtl::Module& m_;
  int columns_;
  int right_;  ///< Of the centre.
  std::optional<LineEnds> ends_;
  bool replicates_;
  rtl::Value pointer_;
};

}  // namespace axmed
