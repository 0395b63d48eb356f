/// Work on several threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace axmed {

/// The number asked for, or for 0 one for every core.
[[nodiscard]] inline int threads_or_cores(int threads) {
  return threads > 0 ? threads : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

/// Calls `work` with each number below `count`. After an exception no more are begun, and it is thrown on.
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
