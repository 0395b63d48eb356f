/// A long call. It runs on a thread of its own, without the GIL, while the calling thread looks for Ctrl-C and passes
/// on the progress. So Python code only ever runs on the thread that made the call.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "axmed/error.hpp"

namespace axmed::python {

namespace py = pybind11;

/// A file name need not be UTF-8.
[[nodiscard]] py::str text_of(std::string_view bytes);

class Job {
 public:
  /// `progress` is None, or takes the share that is done, or None, and a sentence.
  explicit Job(py::object progress) : progress_(std::move(progress)) {}

  /// Throws what the work throws; or, once that has stopped, what a signal's handler or `progress` raised.
  void run(const std::function<void()>& work);

  /// These may be called from any thread.
  void tell(std::optional<double> done, std::string message);
  /// It becomes a warning.
  void note(const std::string& text);
  [[nodiscard]] const std::atomic<bool>* interrupt() const { return &stop_; }

 private:
  void pass_on();

  py::object progress_;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::optional<std::pair<std::optional<double>, std::string>> latest_;
  std::vector<std::string> notes_;
};

}  // namespace axmed::python
