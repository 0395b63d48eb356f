/// The analysis of Mrazek and Vasicek (ISCAS 2025), implemented with the BDD library BuDDy. This engine is the baseline
/// for the other engines, and an independent cross-check of their results.
#pragma once

#include <mutex>

#include "analysis/counts.hpp"

namespace axmed {

class PaperEngine {
 public:
  /// Starts BuDDy. BuDDy's tables are global, so the constructor of a second engine blocks until the first engine is
  /// destroyed. Throws LimitError if a double, which BuDDy counts in, cannot hold the counts for this number of inputs
  /// exactly. Throws SystemError in a build without BuDDy.
  PaperEngine(int inputs, std::size_t memory_bytes);
  ~PaperEngine();
  PaperEngine(const PaperEngine&) = delete;
  PaperEngine& operator=(const PaperEngine&) = delete;

  /// Returns BuDDy's version, or an empty string in a build without BuDDy.
  [[nodiscard]] static std::string buddy_version();
  [[nodiscard]] static bool is_available() { return !buddy_version().empty(); }

  /// Counts the binary inputs that give 1. Each extreme input of the result is set only if the network errs on that
  /// side of its target rank. Throws LimitError if the diagrams outgrow the memory.
  [[nodiscard]] Counts count(const Network& net) const;

 private:
  std::unique_lock<std::mutex> lock_;
  [[maybe_unused]] std::size_t memory_bytes_;
};

}  // namespace axmed
