/// The small random changes that the fast method makes to a genome.
#pragma once

#include <cstdint>
#include <vector>

#include "search/test_set.hpp"
#include "search/tuning.hpp"
#include "support/random.hpp"

namespace axmed {

/// Draws and makes moves. A comparator is only useful between signals of similar rank, and only cheap between signals
/// of similar depth. So a move chooses its wires by what each wire carries at that point of the current network.
///
/// A signal's rank is estimated on 128 typical inputs: random binary inputs of the two weights between which the right
/// answer changes from 0 to 1. The more often a signal is 1 on these inputs, the higher its rank.
class Mover {
 public:
  Mover() = default;
  /// No move touches the `frozen` genes that every genome starts with.
  Mover(const Layout& layout, std::span<const Gene> frozen, Random& random);

  /// Records the state of every wire before each gene that is not frozen, and after the last gene. Call it whenever the
  /// current genome changes.
  void study(const Genome& genome);

  /// Draws a kind of move. If every gene is frozen, the move is an insertion.
  [[nodiscard]] Move draw(const Genome& genome, Random& random) const;
  /// Makes the move at a random position in `genome`, which must be a copy of the genome last studied. Returns false if
  /// the move does not apply at that position; the copy may then be partly changed, and must be discarded.
  bool make(Move move, Genome& genome, Random& random) const;

 private:
  /// What a wire carries before some gene.
  struct WireState {
    std::uint8_t mean = 0;   ///< The number of the 128 typical inputs on which the wire is 1.
    std::uint8_t depth = 0;  ///< The level of the last gate on the wire, or 0 for an input.
  };
  /// A point between two genes, and the tier to which a change there belongs.
  struct Site {
    std::size_t position = 0;
    int tier = 0;
  };

  static void apply(Gene gate, WireState* states, Bits* values);
  [[nodiscard]] const WireState* row(Site site) const { return &states_[(site.position - frozen_) * layout_.wires]; }
  [[nodiscard]] Wire partner(Site site, Wire wire, Wire not_this, Random& random) const;
  [[nodiscard]] Gene oriented(Site site, Wire a, Wire b, Random& random) const;
  bool exchange(Genome& genome, Site site, Wire a, Wire b) const;
  bool insert(Genome& genome, std::size_t position, Random& random) const;
  bool remove(Genome& genome, Site site, Random& random) const;
  bool shift(Genome& genome, Site site, Random& random) const;
  bool cross(Genome& genome, Site site, Random& random) const;
  bool rewire(Genome& genome, Site site, bool trade, Random& random) const;

  Layout layout_;
  std::size_t frozen_ = 0;
  std::vector<std::vector<int>> tier_wires_;  ///< By tier: the wires that its genes may use.
  std::vector<Bits> typical_;      ///< By wire: its value after the frozen genes, one bit for each typical input.
  std::vector<WireState> states_;  ///< For each position from `frozen_` on, a row with the state of each wire.
};

}  // namespace axmed
