/// What build() looks for.
#pragma once

#include "axmed/build.hpp"

namespace axmed {

struct BuildGoal {
  double period_ns = 0;  ///< The period of the clock, or 0 if a circuit is only being measured.
  Minimize minimize = Minimize::area;
  bool exhaustive = false;  ///< Synthesises every candidate, and not only those that could win.
  double margin = 0;        ///< The share of the period that must stay unused.

  /// Returns the longest period that a circuit may have.
  [[nodiscard]] double deadline_ns() const { return period_ns * (1 - margin); }
};

}  // namespace axmed
