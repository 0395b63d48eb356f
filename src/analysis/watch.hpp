/// Progress reports, time limits and interruption for a long analysis. The engines' inner loops call Watch::tick(),
/// which is very cheap, and does nothing unless a Watch exists on the calling thread.
#pragma once

#include <chrono>

#include "axmed/analysis.hpp"

namespace axmed {

class Watch {
 public:
  /// Applies the time limit, interrupt flag and progress callback of `params` to this thread until the Watch is
  /// destroyed. Once a stop has been noticed, work may continue for `grace` more seconds. Watches may be nested, and
  /// all of them then apply.
  explicit Watch(AnalysisParams params, double grace = 0)
      : params_(std::move(params)), grace_(grace), outer_(current_) {
    current_ = this;
  }
  ~Watch() { current_ = outer_; }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  /// Records `steps` steps of work, of up to a few hundred nanoseconds each, and calls look() once enough steps have
  /// accumulated. Throws Cancelled if the analysis must stop.
  static void tick(std::size_t steps = 1) {
    constexpr std::size_t steps_between_looks = 1 << 14;
    if (current_ != nullptr && (current_->steps_ += steps) >= steps_between_looks) look();
  }

  /// Checks every Watch of this thread immediately, and throws Cancelled if the analysis must stop. Use this instead of
  /// tick() after work of unknown length.
  static void look();

 private:
  /// Checks this Watch alone, and reports progress.
  void look_once();

  static inline thread_local Watch* current_ = nullptr;  ///< The thread's innermost Watch.

  AnalysisParams params_;
  double grace_;
  std::optional<double> stopped_at_;  ///< When a stop was first noticed, in seconds after `start_`.
  Watch* outer_;                      ///< The enclosing Watch, or null.
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::size_t steps_ = 0;  ///< Steps since the last check.
};

}  // namespace axmed
