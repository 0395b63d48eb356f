/// Measures how much of a search's budget is spent, in seconds or in evaluations, and tells the search when to stop.
/// All threads of a search share one meter.
#pragma once

#include <algorithm>
#include <chrono>
#include <mutex>

#include "analysis/watch.hpp"
#include "axmed/design.hpp"
#include "search/tuning.hpp"

namespace axmed {

class Meter {
 public:
  explicit Meter(const SearchParams& params) : params_(params) {}

  void add(std::uint64_t evaluations) { evaluations_ += evaluations; }

  void add(const MoveCounts& counts) {
    const std::lock_guard lock(moves_mutex_);
    for (std::size_t i = 0; i < move_kinds; ++i) {
      moves_[i].drawn += counts[i].drawn;
      moves_[i].accepted += counts[i].accepted;
      moves_[i].improved += counts[i].improved;
    }
  }
  /// Returns the totals for each kind of move. It takes no lock, so call it only after the search has ended.
  [[nodiscard]] const MoveCounts& moves() const { return moves_; }

  [[nodiscard]] SearchStats stats() const {
    return {evaluations_, std::chrono::duration<double>(Clock::now() - start_).count()};
  }

  /// Returns the share of the budget that is spent, from 0 to 1. A search learns the time only from its meter. If the
  /// budget is in evaluations, the meter's decisions do not depend on the clock.
  [[nodiscard]] double done() const {
    if (!params_.budget.evaluations) return out_of_time() ? 1 : std::min(stats().seconds / params_.budget.seconds, 1.0);
    if (evaluations_left() == 0) return 1;
    return static_cast<double>(evaluations_) / static_cast<double>(*params_.budget.evaluations);
  }

  [[nodiscard]] std::uint64_t evaluations_left() const {
    const std::uint64_t limit = params_.budget.evaluations.value_or(UINT64_MAX);
    return limit - std::min(evaluations_.load(), limit);
  }

  [[nodiscard]] bool interrupted() const { return params_.interrupt != nullptr && params_.interrupt->load(); }
  /// Whether work under way should be dropped, because of an interrupt or because the time is up. Any thread may call
  /// it.
  [[nodiscard]] bool must_stop() const { return interrupted() || out_of_time(); }
  /// Whether no new work should begin. Unlike must_stop(), this is also true once the evaluations are used up.
  [[nodiscard]] bool finished() const { return must_stop() || evaluations_left() == 0; }

  /// Returns a watch that cancels this thread's analyses when the search is interrupted or its time is up. The time
  /// limit is at least `least` seconds from this call. After a stop, an analysis still has `grace` seconds in which to
  /// finish.
  [[nodiscard]] Watch watch(double least = 0, const std::function<void(double)>& on_progress = {}) const {
    constexpr double grace = 0.5;
    AnalysisParams limits{.interrupt = params_.interrupt, .on_progress = on_progress};
    if (!params_.budget.evaluations) limits.seconds = std::max(params_.budget.seconds - stats().seconds, least);
    return Watch(limits, grace);
  }

  void report(const Design& best) const {
    if (params_.on_progress) params_.on_progress(done(), stats(), best);
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool out_of_time() const {
    return !params_.budget.evaluations &&
           std::chrono::duration<double>(Clock::now() - start_).count() >= params_.budget.seconds;
  }

  const SearchParams& params_;
  Clock::time_point start_ = Clock::now();
  std::atomic<std::uint64_t> evaluations_ = 0;
  std::mutex moves_mutex_;
  MoveCounts moves_;
};

}  // namespace axmed
