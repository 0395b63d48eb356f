/// The time limit on one step of a check, which a solver or an outside tool polls.
#pragma once

#include <algorithm>
#include <chrono>

#include "axmed/check.hpp"

namespace axmed::check {

/// The least time allowed for compiling the user's code into a program or into gates, whatever the limit on a step is.
inline constexpr double least_seconds_to_compile = 20;

struct Deadline {
  /// The step starts now, and has the seconds that `params` allows, or `least_seconds` if that is more.
  explicit Deadline(const CheckParams& params, double least_seconds = 0)
      : end(std::chrono::steady_clock::now() + std::chrono::milliseconds(static_cast<std::int64_t>(
                                                   1000 * std::clamp(params.seconds, least_seconds, 1e9)))),
        interrupt(params.interrupt) {}

  /// Also true once the caller has interrupted the check.
  [[nodiscard]] bool passed() const {
    return (interrupt != nullptr && interrupt->load()) || std::chrono::steady_clock::now() >= end;
  }

  std::chrono::steady_clock::time_point end;
  const std::atomic<bool>* interrupt = nullptr;
  int conflicts = -1;  ///< The most conflicts that the SAT solver may spend on one query, or -1 for any number.
};

}  // namespace axmed::check
