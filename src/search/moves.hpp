/// The small random changes that the fast method makes to a genome.
#pragma once

#include <cstdint>
#include <vector>

#include "search/test_set.hpp"
#include "search/tuning.hpp"
#include "support/random.hpp"

namespace axmed {

/// A comparator is only of use between signals of much the same rank, and only cheap between signals of much the same
/// depth. So moves pick their wires by what each carries at that point of the current network.
class Mover {
 public:
  Mover() = default;
  /// No move touches the `frozen` genes that every genome starts with.
  Mover(const Layout& layout, std::span<const Gene> frozen, Random& random);

  /// Call whenever the current genome changes.
  void study(const Genome& genome);

  [[nodiscard]] Move draw(const Genome& genome, Random& random) const;
  /// Changes a copy of the genome that was studied. Returns false if the move does not apply where it fell.
  bool make(Move move, Genome& genome, Random& random) const;

 private:
  /// What a wire carries before some gene.
  struct WireState {
    std::uint8_t mean = 0;  ///< On how many of the 128 typical inputs it is 1.
    std::uint8_t depth = 0;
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
  std::vector<std::vector<int>> tier_wires_;
  std::vector<Bits> typical_;      ///< By wire, after the frozen genes.
  std::vector<WireState> states_;  ///< For each position, by wire.
};

}  // namespace axmed
