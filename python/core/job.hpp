/// Runs a long library call so that Python can interrupt it. The work runs on a separate thread, without the GIL, while
/// the calling thread checks for Ctrl-C and passes on progress and notes. So Python code only ever runs on the thread
/// that made the call.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "axmed/error.hpp"
#include "support/progress.hpp"

namespace axmed::python {

namespace py = pybind11;

/// Decodes UTF-8, and replaces invalid bytes, which a file name may contain.
[[nodiscard]] py::str text_of(std::string_view bytes);

class Job {
 public:
  /// `progress` is None or a callable with two arguments: the fraction that is done (None if unknown), and a message.
  explicit Job(py::object progress) : progress_(std::move(progress)) {}

  /// Runs `work`, waits for it, and rethrows any exception from it. If a signal handler or `progress` raises an
  /// exception, sets the interrupt flag, waits for the work to stop, and throws that exception instead.
  void run(const std::function<void()>& work);

  /// Stores the latest progress for the callback. This function, note() and interrupt() may be called from any thread.
  void report_progress(const Progress& now);
  /// Queues a note, which becomes a Python warning of the category axmed.Note.
  void note(const std::string& text);
  /// Returns the flag that asks the work to stop.
  [[nodiscard]] const std::atomic<bool>* interrupt() const { return &stop_; }

 private:
  /// Checks for signals, and delivers the queued notes and the latest progress to Python. The GIL must be held.
  void pass_on();

  py::object progress_;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;                ///< Guards `latest_` and `notes_`.
  std::optional<Progress> latest_;  ///< Progress that is not yet delivered.
  std::vector<std::string> notes_;
};

}  // namespace axmed::python
