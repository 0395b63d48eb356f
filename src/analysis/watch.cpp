/// Implements the slow path of Watch, which reads the clock and the interrupt flag and reports progress.
#include "analysis/watch.hpp"

namespace axmed {

void Watch::look() {
  for (Watch* watch = current_; watch != nullptr; watch = watch->outer_) watch->look_once();
}

void Watch::look_once() {
  steps_ = 0;
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  const bool interrupted = params_.interrupt != nullptr && params_.interrupt->load();
  if (!stopped_at_ && (interrupted || (params_.seconds && seconds >= *params_.seconds))) stopped_at_ = seconds;
  if (stopped_at_ && seconds >= *stopped_at_ + grace_) {
    throw Cancelled(interrupted ? "the analysis was interrupted" : "the analysis did not end in the time allowed");
  }
  if (params_.on_progress) params_.on_progress(seconds);
}

}  // namespace axmed
