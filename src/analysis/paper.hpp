/// The analysis of Mrazek and Vasicek (ISCAS 2025), on BuDDy: the baseline, and an independent cross-check.
#pragma once

#include "analysis/buddy.hpp"
#include "analysis/counts.hpp"

namespace axmed {

class PaperEngine {
 public:
  /// Throws LimitError if doubles, in which BuDDy counts, cannot hold the counts for this many inputs.
  PaperEngine(int inputs, std::size_t memory_bytes);

  /// Throws LimitError if the diagram outgrows the memory.
  [[nodiscard]] Counts count(const Network& net) const;

 private:
  Buddy buddy_;
  std::size_t memory_bytes_;
};

}  // namespace axmed
