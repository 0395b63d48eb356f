/// From a genome to the gates that must be run and the parts that it costs. This runs for every candidate, so it works
/// on the genes directly; cost_of() has the last word on whatever is reported.
#pragma once

#include <array>
#include <vector>

#include "search/genome.hpp"

namespace axmed {

struct Parts {
  int cas = 0;
  int ops = 0;
  int registers = 0;
  int latency = 0;
  int late = 0;  ///< Comparators past the limit on latency.
};

struct Timing {
  int pipeline = 1;
  std::optional<int> max_latency;
};

class Expander {
 public:
  Expander() = default;
  /// All genomes given later must start with the same `frozen` genes.
  Expander(const Layout& layout, std::size_t frozen, Timing timing);

  /// Drops the genes that are not frozen and do not reach the output. Returns false if the genome reads a wire that
  /// holds nothing.
  bool expand(Genome& genome);

  /// Of the genome last expanded. The gates are those after the frozen genes.
  [[nodiscard]] std::span<const Gene> gates() const { return gates_; }
  [[nodiscard]] const Parts& parts() const { return parts_; }

 private:
  using Live = std::array<std::uint8_t, max_wires>;
  using Depths = std::array<std::int16_t, max_wires>;

  /// Sums over comparators, each of whose signals has one reader.
  struct Sums {
    int cas = 0;
    int ops = 0;
    int registers = 0;
    int late = 0;
  };
  /// The registers behind a signal that may have several readers.
  struct Chain {
    int depth = 0;
    int reach = 0;  ///< The last stage that it can feed so far.
    bool read = false;
  };

  template <bool Mirrored>
  void expand_plain(Genome& genome);
  template <bool Mirrored>
  std::span<const Gene> keep_live(std::span<Gene> genes, Live& live, Sums& sums, std::vector<Gene>* prune);
  void add_depths(std::span<const Gene> gates, Depths& depth, Sums& sums) const;
  [[nodiscard]] int latency_of(int levels) const { return levels == 0 || pipeline_ == 0 ? 0 : stage_of_[levels]; }
  bool expand_shared(Genome& genome);
  void count_chains(std::span<const Gene> genes, Wire output);

  Layout layout_;
  std::size_t frozen_ = 0;
  int pipeline_ = 1;
  int most_levels_ = 0;
  std::vector<std::int16_t> stage_of_;  ///< By level, the clock in which it is computed, from 1.
  std::vector<std::vector<int>> tier_wires_;
  std::vector<Tap> taps_;  ///< By input.
  std::vector<Gene> buffer_;
  std::vector<Gene> images_;
  std::vector<Chain> chains_;
  std::span<const Gene> gates_;
  Parts parts_;

  /// What the frozen genes come to, which only changes with the wires that are read after them.
  Live frozen_live_{};
  Depths frozen_depth_{};
  Sums frozen_sums_;
};

}  // namespace axmed
