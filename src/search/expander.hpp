/// Expands a genome into the gates that must be run, and counts the parts that make up its cost. The expansion runs for
/// every candidate, so it works on the genes directly and builds no Network. Every cost that is reported to the user
/// comes from cost_of() instead.
#pragma once

#include <array>
#include <vector>

#include "search/genome.hpp"

namespace axmed {

/// The counts from which the cost and the structural energy of a network are computed.
struct Parts {
  int cas = 0;  ///< Comparators that reach the output.
  int ops = 0;  ///< Comparator outputs that are used.
  int registers = 0;
  int latency = 0;  ///< In clock cycles.
  int late = 0;     ///< Comparators past the limit on latency.
};

struct Timing {
  int pipeline = 1;                ///< Levels of comparators in a clock cycle, or 0 for a combinational circuit.
  std::optional<int> max_latency;  ///< In clock cycles.
};

class Expander {
 public:
  Expander() = default;
  /// All genomes given later must start with the same `frozen` genes.
  Expander(const Layout& layout, std::size_t frozen, Timing timing);

  /// Computes gates() and parts(), and removes from `genome` the genes that are not frozen and do not reach the output.
  /// Returns false if the genome reads a spare wire before anything is copied to that wire.
  bool expand(Genome& genome);

  /// The results for the genome last expanded. The gates are those after the frozen genes, and are only valid until the
  /// next expansion or the next change to that genome.
  [[nodiscard]] std::span<const Gene> gates() const { return gates_; }
  [[nodiscard]] const Parts& parts() const { return parts_; }

 private:
  using Live = std::array<std::uint8_t, max_wires>;    ///< By wire: 1 if the output depends on the wire's value.
  using Depths = std::array<std::int16_t, max_wires>;  ///< By wire: the level of the last comparator on the wire.

  /// The part of Parts that can be summed comparator by comparator, if no signal has more than one reader.
  struct Sums {
    int cas = 0;
    int ops = 0;
    int registers = 0;
    int late = 0;
  };
  /// The shift register behind a signal, which all readers of the signal share.
  struct Chain {
    int depth = 0;      ///< The level of the comparator that makes the signal, or 0 for an input.
    int reach = 0;      ///< The last stage that the registers counted so far can feed.
    bool read = false;  ///< Whether the signal is already counted in `ops`, or is an input.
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
  int most_levels_ = 0;                 ///< The deepest level that keeps the limit on latency.
  std::vector<std::int16_t> stage_of_;  ///< By level: its stage, the clock cycle that computes it, counted from 1.
  std::vector<std::vector<int>> tier_wires_;
  std::vector<Tap> taps_;     ///< By input: the row of the window, and the delay in columns.
  std::vector<Gene> buffer_;  ///< The live gates, filled from the back.
  std::vector<Gene> images_;  ///< Holds `gates_` when neither `buffer_` nor the genome can.
  std::vector<Chain> chains_;
  std::span<const Gene> gates_;
  Parts parts_;

  /// A cache for expand_plain(). The depths and sums of the frozen genes only change when `frozen_live_` does, which is
  /// the set of wires that are read after the prefix.
  Live frozen_live_{};
  Depths frozen_depth_{};
  Sums frozen_sums_;
};

}  // namespace axmed
