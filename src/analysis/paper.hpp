/// The analysis of Mrazek and Vasicek (ISCAS 2025), on BuDDy: the baseline, and an independent cross-check.
#pragma once

#include <mutex>

#include "analysis/counts.hpp"

namespace axmed {

/// Owns BuDDy's tables. They are global, so a second engine waits until the first is gone.
class PaperEngine {
 public:
  /// Throws LimitError if doubles, in which BuDDy counts, cannot hold the counts for this many inputs.
  PaperEngine(int inputs, std::size_t memory_bytes);
  ~PaperEngine();
  PaperEngine(const PaperEngine&) = delete;
  PaperEngine& operator=(const PaperEngine&) = delete;

  /// Throws LimitError if the diagram outgrows the memory.
  [[nodiscard]] Counts count(const Network& net) const;

 private:
  std::unique_lock<std::mutex> lock_;
  std::size_t memory_bytes_;
};

}  // namespace axmed
