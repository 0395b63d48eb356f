/// The genome, which is the fast method's form of a network: a list of comparators on wires. A change to a genome keeps
/// every value on exactly one wire, whereas a random change to a graph tends to drop a value or to duplicate one.
///
/// A gene is one entry of the list. A gate is a comparator that is actually evaluated. In a mirrored or sliding
/// network, one gene stands for several gates: the gene itself and its images.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "network/sharing.hpp"

namespace axmed {

using Wire = std::uint8_t;
inline constexpr int max_wires = 256;

/// Reads wires `low` and `source`, and puts their minimum on `low` and their maximum on `high`. In a comparator,
/// `source` equals `high`. If `source` equals `low`, the gene copies wire `low` to wire `high`. Copies are how a genome
/// holds a start that has fan-out.
struct Gene {
  Wire low = 0;
  Wire high = 0;
  Wire source = 0;
  std::uint8_t tier = 0;  ///< For a sliding network, an index into Layout::sharing. Genes are in order of tier.

  static Gene compare(int low, int high, int tier = 0) {
    return {static_cast<Wire>(low), static_cast<Wire>(high), static_cast<Wire>(high), static_cast<std::uint8_t>(tier)};
  }
  [[nodiscard]] bool is_copy() const { return source == low; }
  friend bool operator==(const Gene&, const Gene&) = default;
};

/// What is needed to read a genome as a network: the wires, the target rank, and the images that each gene has.
struct Layout {
  int inputs = 0;
  int rank = 0;
  int wires = 0;        ///< More than the inputs only if there are copies.
  bool copies = false;  ///< Whether the genome may have genes that copy a wire.
  /// Whether each gene also stands for its mirror image, in which wire i becomes wire inputs - 1 - i, and minimum and
  /// maximum change places. The median is its own mirror image, so this symmetry halves the space to search and keeps
  /// many of the best networks.
  bool mirrored = false;
  /// The window of a sliding network, and the tiers in which it shares work. A gene names wires of the newest copy of
  /// its tier, and also stands for the same comparator in each older copy.
  Footprint footprint;
  Sharing sharing;

  [[nodiscard]] bool sliding() const { return !sharing.empty(); }

  /// Calls `visit` with each gate that `gene` stands for, apart from the gene itself.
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

/// A genome with its layout: a network in the form from which a chain can start.
struct Start {
  Layout layout;
  Genome genome;
};

/// The position of a gene in the network: its tier, and then its depth within the tier, counted from 1.
using Level = std::pair<int, int>;

/// Sorts the genes after the first `frozen` by level, and returns the levels of all genes in their new order. The
/// network stays the same.
std::vector<Level> sort_by_level(const Layout& layout, Genome& genome, std::size_t frozen);

/// Returns each gene followed by its images, whether or not these gates reach the output.
[[nodiscard]] std::vector<Gene> all_gates(const Layout& layout, std::span<const Gene> genes);

/// Converts gates to the nodes of a graph; a copy makes no node. Fills `on_wire` with the signal that each wire holds
/// after the last gate.
[[nodiscard]] std::vector<Node> nodes_of(const Layout& layout, std::span<const Gene> gates,
                                         std::vector<Signal>& on_wire);
[[nodiscard]] Network to_network(const Layout& layout, const Genome& genome);

/// Converts a network to a genome. Returns nothing if the network is too large for a search, or is a sliding network of
/// a shape that a genome cannot express.
[[nodiscard]] std::optional<Start> to_start(const Network& net);
/// Says, for a message to the user, why to_start() returned nothing for `net`.
[[nodiscard]] std::string why_no_start(const Network& net);
/// Converts the comparators of a sliding network, given by tier, to a genome.
[[nodiscard]] Start to_start(const Footprint& footprint, const Sharing& sharing, const TieredPairs& pairs, int rank);

}  // namespace axmed
