/// The analysis of Mrazek and Vasicek (ISCAS 2025), on BuDDy: the baseline, and an independent cross-check.
#pragma once

#include <mutex>

#include "analysis/counts.hpp"

namespace axmed {

class PaperEngine {
 public:
  /// BuDDy's tables are global, so a second engine waits until the first is gone. Throws LimitError if doubles, in
  /// which BuDDy counts, cannot hold the counts for this many inputs; and SystemError if the engine is not available.
  PaperEngine(int inputs, std::size_t memory_bytes);
  ~PaperEngine();
  PaperEngine(const PaperEngine&) = delete;
  PaperEngine& operator=(const PaperEngine&) = delete;

  /// Empty in a build without BuDDy.
  [[nodiscard]] static std::string buddy_version();
  [[nodiscard]] static bool is_available() { return !buddy_version().empty(); }

  /// Throws LimitError if the diagram outgrows the memory.
  [[nodiscard]] Counts count(const Network& net) const;

 private:
  std::unique_lock<std::mutex> lock_;
  [[maybe_unused]] std::size_t memory_bytes_;
};

}  // namespace axmed
