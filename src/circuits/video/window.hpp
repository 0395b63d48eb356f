/// The window's registers, and the left and right borders.
#pragma once

#include "circuits/spec.hpp"
#include "rtl/module.hpp"

namespace axmed {

/// Whether the beat at the input starts or ends a line. Within a line every enabled clock brings a beat.
struct LineEnds {
  rtl::Value first;
  rtl::Value last;
};

/// How many beats must come after one before all its windows are complete.
[[nodiscard]] inline int beats_ahead(Window window, int lanes) { return ((window.width - 1) / 2 + lanes - 1) / lanes; }

/// How many columns the newest of the last lane's window lies before the newest that has come.
[[nodiscard]] inline int lag_of(Window window, int lanes) {
  return beats_ahead(window, lanes) * lanes - (window.width - 1) / 2;
}

/// One signal in all the columns that a beat's windows cover, from the left.
struct WindowRow {
  std::vector<rtl::Value> held;  ///< The registers.
  std::vector<rtl::Value> next;  ///< What they are about to take.
};

class WindowMaker {
 public:
  /// For signals that are `late` clocks behind the line's ends.
  WindowMaker(rtl::Module& m, Window window, LineEnds ends, int late, const SelectionSpec& spec);

  /// `beat` has the signal for each lane. If it is of two columns, `on_equal_columns` stands in for it at the border.
  [[nodiscard]] WindowRow row(const std::string& name, const std::vector<rtl::Value>& beat, rtl::Value constant,
                              const WindowRow* on_equal_columns = nullptr) const;

 private:
  rtl::Module& m_;
  Border border_;
  int left_;
  int right_;
  int lanes_;
  int ahead_;
  rtl::Value opens_;                ///< Whether the central beat starts its line.
  std::vector<rtl::Value> closes_;  ///< Whether the line ends so many beats after the central one.
};

/// The value of a constant border.
[[nodiscard]] rtl::Value border_word(rtl::Module& m, const rtl::Size& width, const SelectionSpec& spec);

}  // namespace axmed
