/// Standard output for results; standard error for everything else.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace axmed::cli {

/// Throws SystemError if the text cannot be written.
void print(std::string_view text);
/// Whether writing to this path writes to standard output.
[[nodiscard]] bool is_standard_output(const std::string& path);
/// From now on print() writes to standard error, since a file is on its way through standard output.
void yield_standard_output();
/// Goes through with_flags().
void note(std::string_view message);
/// The library's words, with a flag for each parameter that they name.
[[nodiscard]] std::string with_flags(std::string_view text);
[[nodiscard]] std::vector<std::string> with_flags(std::vector<std::string> texts);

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
  /// A callback that shows the seconds of an analysis, once that has taken one.
  [[nodiscard]] std::function<void(double)> analysis();

 private:
  bool visible_;
  std::chrono::steady_clock::time_point shown_;
};

/// True once the user has asked for a stop that catch_interrupts() caught.
[[nodiscard]] const std::atomic<bool>& interrupt_flag();

/// From now on, Ctrl-C, SIGTERM or SIGHUP sets the flag instead of ending the process.
void catch_interrupts();

}  // namespace axmed::cli
