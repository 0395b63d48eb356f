/// Lets a long analysis be followed and stopped. The engines' inner loops call Watch::tick(), which costs next to
/// nothing, and does nothing unless the thread has a watch.
#pragma once

#include <chrono>

#include "axmed/analysis.hpp"

namespace axmed {

class Watch {
 public:
  /// Watches this thread for as long as it lives. With a `grace`, work may go on for that many seconds after a stop.
  explicit Watch(AnalysisParams params, double grace = 0)
      : params_(std::move(params)), grace_(grace), outer_(current_) {
    current_ = this;
  }
  ~Watch() { current_ = outer_; }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  /// After some `steps` of up to a few hundred nanoseconds each. Throws Cancelled.
  static void tick(std::size_t steps = 1) {
    constexpr std::size_t steps_between_looks = 1 << 14;
    if (current_ != nullptr && (current_->steps_ += steps) >= steps_between_looks) look();
  }

  /// Like tick(), after any amount of work.
  static void look();

 private:
  void look_once();

  static inline thread_local Watch* current_ = nullptr;

  AnalysisParams params_;
  double grace_;
  std::optional<double> stopped_at_;
  Watch* outer_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::size_t steps_ = 0;
};

}  // namespace axmed
