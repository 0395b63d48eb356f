/// The fast method's form of a network: comparators on wires. Changes to it keep every value on exactly one wire,
/// whereas a random change to a graph tends to drop a value or to double it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "network/sharing.hpp"

namespace axmed {

using Wire = std::uint8_t;
inline constexpr int max_wires = 256;

/// Reads wires `low` and `source`, and puts their minimum on `low` and their maximum on `high`. In a comparator
/// `source` is `high`. If it is `low`, the gene copies a signal, which is how a start with fan-out is held.
struct Gene {
  Wire low = 0;
  Wire high = 0;
  Wire source = 0;
  std::uint8_t tier = 0;  ///< In a sliding network. Genes are in order of tier.

  static Gene compare(int low, int high, int tier = 0) {
    return {static_cast<Wire>(low), static_cast<Wire>(high), static_cast<Wire>(high), static_cast<std::uint8_t>(tier)};
  }
  [[nodiscard]] bool is_copy() const { return source == low; }
  friend bool operator==(const Gene&, const Gene&) = default;
};

/// What the genes of a genome stand for.
struct Layout {
  int inputs = 0;
  int rank = 0;
  int wires = 0;  ///< More than the inputs only if there are copies.
  bool copies = false;
  /// Each gene also stands for its mirror image, with wire i as wire n-1-i and minimum as maximum. The median is its
  /// own mirror image, so this halves the space to search and keeps many of the best networks.
  bool mirrored = false;
  /// For a sliding network. A gene is on the newest copy of its tier, and also stands for the older copies.
  Footprint footprint;
  Sharing sharing;

  [[nodiscard]] bool sliding() const { return !sharing.empty(); }

  /// Calls `visit` with each further gate that a gene stands for.
  template <class Visit>
  void for_each_image(Gene gene, Visit visit) const {
    if (mirrored && gene.low + gene.high != inputs - 1)
      visit(Gene::compare(inputs - 1 - gene.high, inputs - 1 - gene.low));
    if (!sliding()) return;
    for (const int shift : sharing[gene.tier].shifts) visit(Gene::compare(gene.low - shift, gene.high - shift));
  }
};

struct Genome {
  std::vector<Gene> genes;
  Wire output = 0;
};

struct Start {
  Layout layout;
  Genome genome;
};

/// Where a gene stands: its tier, and its depth within the tier, from 1.
using Level = std::pair<int, int>;

/// Sorts the genes after the first `frozen` by level, and returns the level of each. The network stays the same.
std::vector<Level> sort_by_level(const Layout& layout, Genome& genome, std::size_t frozen);

/// The gates that some genes stand for, whether they reach the output or not.
[[nodiscard]] std::vector<Gene> all_gates(const Layout& layout, std::span<const Gene> genes);

/// The nodes of some gates, and the signal left on each wire.
[[nodiscard]] std::vector<Node> nodes_of(const Layout& layout, std::span<const Gene> gates,
                                         std::vector<Signal>& on_wire);
[[nodiscard]] Network to_network(const Layout& layout, const Genome& genome);

/// Nothing, if the network is too large for a search, or is a sliding one of a shape that genomes do not have.
[[nodiscard]] std::optional<Start> to_start(const Network& net);
/// Why that gave nothing.
[[nodiscard]] std::string why_no_start(const Network& net);
[[nodiscard]] Start to_start(const Footprint& footprint, const Sharing& sharing, const TieredPairs& pairs, int rank);

}  // namespace axmed
