/// A parallel loop, and the choice of how many threads to use.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace axmed {

/// Returns `threads` if that is positive, and otherwise the number of hardware threads, which is taken to be at least
/// 1.
[[nodiscard]] inline int threads_or_cores(int threads) {
  return threads > 0 ? threads : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

/// Calls work(i) for each i from 0 to count - 1, on up to `threads` threads; 0 means one thread for each core. If a
/// call throws, no further calls are started, and the exception is rethrown to the caller once the running calls have
/// ended.
template <class Work>
void in_parallel(std::size_t count, int threads, const Work& work) {
  std::atomic<std::size_t> next = 0;
  const auto worker = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) work(i);
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> workers(std::min<std::size_t>(threads_or_cores(threads), count));
  for (auto& started : workers) started = std::async(std::launch::async, worker);
  for (auto& started : workers) started.get();
}

}  // namespace axmed
