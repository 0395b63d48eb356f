/// A window that stands still. One that shifts rewrites every value on every clock. But an exact rank does not depend
/// on the order of its inputs, so each new column can go over the oldest, behind a pointer. The other columns need no
/// clock, and the logic that reads them stays still too.
#pragma once

#include "circuits/architecture.hpp"
#include "network/footprint.hpp"

namespace axmed {

/// The write pointer of a ring, from which any number of sets of column registers can be built. A place is the register
/// of one column.
class Ring {
 public:
  Ring(rtl::Module& m, Reach reach, const Feed& feed, const SelectionSpec& spec);

  /// Builds the places for `column` and returns them. They hold a window one clock after its newest column. `column`
  /// arrives `late` clocks after the feed's data, and a column gets the same place whatever `late` is. `constant` is
  /// the column of a constant border.
  [[nodiscard]] std::vector<rtl::Value> hold(const std::string& name, rtl::Value column, int late,
                                             rtl::Value constant) const;

  /// Returns a copy of the ring `places`, delayed by `clocks` clocks. `late` is the copy's total delay behind the feed.
  /// Each place is copied in its turn, so only one column is clocked, however long the delay.
  [[nodiscard]] std::vector<rtl::Value> follow(const std::string& name, std::vector<rtl::Value> places, int clocks,
                                               int late) const;
  /// Returns the longest delay that follow() allows, in clocks: a place must be copied before it is written again. With
  /// borders, the start of a line writes all places at once.
  [[nodiscard]] int reach() const { return ends_ ? 1 : columns_; }

 private:
  /// Returns `condition`, combined with the module's clock enable if there is one.
  [[nodiscard]] rtl::Value when(rtl::Value condition) const {
    return m_.enable() ? m_.enable() & condition : condition;
  }
  /// Returns whether the pointer was at `place`, `late` clocks ago.
  [[nodiscard]] rtl::Value points_at(int place, int late) const;
  /// Returns the enable of `place`, in a ring that is `late` clocks behind the feed.
  [[nodiscard]] rtl::Control writes(int place, int late) const;

  rtl::Module& m_;
  int columns_;
  int right_;  ///< The number of columns to the right of the centre.
  std::optional<LineEnds> ends_;
  bool replicates_;     ///< Whether the border is `replicate`.
  rtl::Value pointer_;  ///< The place that the newest column is written to.
  rtl::Value opens_;    ///< High in the clock in which a line's first window is loaded.
};

}  // namespace axmed
