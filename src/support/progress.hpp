/// How long-running work reports its progress. The released headers have callbacks of other types, which the driver
/// converts to or from this one.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace axmed {

struct Progress {
  std::string step;  ///< A description of the current step, for the user.
  double done = 0;   ///< How much of the work is finished, in the same unit as `total`.
  double total = 0;  ///< How much work there is, or 0 if that is not known.

  /// Returns the fraction of the work that is done, if it is known.
  [[nodiscard]] std::optional<double> share() const { return total > 0 ? std::optional(done / total) : std::nullopt; }
};

/// It may be called from any thread.
using OnProgress = std::function<void(const Progress&)>;

}  // namespace axmed
