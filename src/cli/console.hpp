/// Standard output for results; standard error for everything else.
#pragma once

#include <atomic>
#include <chrono>
#include <string_view>

namespace axmed::cli {

/// Throws SystemError if the text cannot be written.
void print(std::string_view text);
void note(std::string_view message);

/// A line that is rewritten in place, if standard error is a terminal, and wiped at the end.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  [[nodiscard]] bool visible() const { return visible_; }
  /// Whether enough time has passed to show another.
  [[nodiscard]] bool due() const;
  void show(std::string_view text);

 private:
  bool visible_;
  std::chrono::steady_clock::time_point shown_;
};

/// From now on, Ctrl-C or SIGTERM sets the flag instead of ending the process.
const std::atomic<bool>& catch_interrupts();

}  // namespace axmed::cli
