/// BuDDy's tables. They are global, so a second owner waits until the first is gone.
#pragma once

#include <cstddef>
#include <mutex>

namespace axmed {

class Buddy {
 public:
  Buddy(int variables, std::size_t memory_bytes);
  ~Buddy();
  Buddy(const Buddy&) = delete;
  Buddy& operator=(const Buddy&) = delete;

  /// Whether the diagrams have outgrown the memory. Since then, results mean nothing.
  [[nodiscard]] static bool failed();
  /// Likewise, and makes BuDDy ready for more.
  [[nodiscard]] static bool take_failure();

 private:
  std::unique_lock<std::mutex> lock_;
};

}  // namespace axmed
