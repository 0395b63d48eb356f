/// Implements Job: the calling thread polls the worker every 50 ms, and SIGHUP and SIGTERM are postponed until the work
/// has cleaned up.
#include "job.hpp"

#include <pybind11/stl.h>
#include <unistd.h>

#include <csignal>
#include <future>
#include <utility>

namespace axmed::python {

namespace {

std::atomic<int> ending_signal = 0;         ///< The postponed signal, or 0.
std::atomic<pid_t> postponing_process = 0;  ///< The process that runs the jobs, as opposed to a fork of it.

/// While any instance exists, a SIGHUP or SIGTERM that would end Python at once only stops the jobs, so that the jobs
/// can end their tools and remove their scratch folders. The last instance to be destroyed sends the signal again. The
/// GIL guards the count of instances, `living`.
class PostponedEnd {
 public:
  PostponedEnd() {
    postponing_process = getpid();
    if (living++ == 0) replace(SIG_DFL, postpone);
  }
  ~PostponedEnd() {
    if (--living > 0) return;
    replace(postpone, SIG_DFL);
    if (const int signal = ending_signal.exchange(0)) kill(getpid(), signal);
  }
  PostponedEnd(const PostponedEnd&) = delete;
  PostponedEnd& operator=(const PostponedEnd&) = delete;

 private:
  static void postpone(int signal) {
    ending_signal = signal;
    if (getpid() == postponing_process) return;
    replace(postpone, SIG_DFL);  // A fork has no jobs to wait for.
    kill(getpid(), signal);
  }

  /// Installs `by` for SIGHUP and for SIGTERM, but only where the current handler is `handler`.
  static void replace(void (*handler)(int), void (*by)(int)) {
    for (const int signal : {SIGHUP, SIGTERM}) {
      struct sigaction action {};
      if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != handler) continue;
      action.sa_handler = by;
      sigaction(signal, &action, nullptr);
    }
  }

  static inline int living = 0;
};

}  // namespace

py::str text_of(std::string_view bytes) {
  return py::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "replace");
}

void Job::run(const std::function<void()>& work) {
  const PostponedEnd postponed;
  std::future<void> result = std::async(std::launch::async, work);
  try {
    for (bool ready = false; !ready; pass_on()) {
      const py::gil_scoped_release others_may_run;
      ready = result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    }
  } catch (...) {
    stop_ = true;
    const py::gil_scoped_release others_may_run;
    result.wait();
    throw;
  }
  result.get();
}

void Job::pass_on() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  if (ending_signal != 0) throw Cancelled("interrupted");
  std::unique_lock lock(mutex_);
  const auto latest = std::exchange(latest_, std::nullopt);
  const std::vector<std::string> notes = std::exchange(notes_, {});
  lock.unlock();
  for (const std::string& note : notes)
    py::module_::import("warnings").attr("warn")(text_of(note), py::module_::import("axmed").attr("Note"), 2);
  if (latest && !progress_.is_none()) progress_(latest->share(), text_of(latest->step));
}

void Job::report_progress(const Progress& now) {
  const std::lock_guard lock(mutex_);
  latest_ = now;
}

void Job::note(const std::string& text) {
  const std::lock_guard lock(mutex_);
  notes_.push_back(text);
}

}  // namespace axmed::python
