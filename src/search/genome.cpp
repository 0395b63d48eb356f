/// Converts between genomes and networks, and sorts the genes of a genome by level.
#include "search/genome.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace axmed {

std::vector<Level> sort_by_level(const Layout& layout, Genome& genome, std::size_t frozen) {
  // A wire and its mirror image count as one place, so that the sort only moves a gene past genes with which the gene
  // and its image commute.
  const auto place = [&](Wire wire) { return layout.mirrored ? std::min<int>(wire, layout.inputs - 1 - wire) : wire; };
  std::array<Level, max_wires> last{};
  std::vector<std::pair<Level, Gene>> keyed;
  for (const Gene gene : genome.genes) {
    Level level = std::max({last[place(gene.low)], last[place(gene.high)], Level{gene.tier, 0}});
    ++level.second;
    last[place(gene.low)] = last[place(gene.high)] = level;
    keyed.emplace_back(level, gene);
  }
  std::ranges::stable_sort(std::span(keyed).subspan(frozen), {}, &std::pair<Level, Gene>::first);
  std::vector<Level> levels;
  for (std::size_t i = 0; i < keyed.size(); ++i) {
    levels.push_back(keyed[i].first);
    genome.genes[i] = keyed[i].second;
  }
  return levels;
}

std::vector<Gene> all_gates(const Layout& layout, std::span<const Gene> genes) {
  std::vector<Gene> gates;
  for (const Gene gene : genes) {
    gates.push_back(gene);
    layout.for_each_image(gene, [&](Gene image) { gates.push_back(image); });
  }
  return gates;
}

std::vector<Node> nodes_of(const Layout& layout, std::span<const Gene> gates, std::vector<Signal>& on_wire) {
  on_wire.assign(layout.wires, 0);
  std::iota(on_wire.begin(), on_wire.begin() + layout.inputs, 0);
  std::vector<Node> nodes;
  for (const Gene gate : gates) {
    if (gate.is_copy()) {
      on_wire[gate.high] = on_wire[gate.low];
      continue;
    }
    const Signal low = layout.inputs + 2 * static_cast<int>(nodes.size());
    nodes.push_back({std::exchange(on_wire[gate.low], low), std::exchange(on_wire[gate.high], low + 1)});
  }
  return nodes;
}

Network to_network(const Layout& layout, const Genome& genome) {
  if (layout.sliding()) {
    TieredPairs pairs{std::vector<std::vector<Pair>>(layout.sharing.size()), genome.output};
    for (const Gene gene : genome.genes) pairs.tiers[gene.tier].push_back({gene.low, gene.high});
    return {layout.footprint, to_sliding(layout.footprint, layout.sharing, pairs), layout.rank};
  }
  std::vector<Signal> on_wire;
  std::vector<Node> nodes = nodes_of(layout, all_gates(layout, genome.genes), on_wire);
  return Network(layout.inputs, std::move(nodes), on_wire[genome.output], layout.rank).pruned();
}

Start to_start(const Footprint& footprint, const Sharing& sharing, const TieredPairs& pairs, int rank) {
  const int inputs = footprint.size();
  Start start{{.inputs = inputs, .rank = rank, .wires = inputs, .footprint = footprint, .sharing = sharing},
              {.output = static_cast<Wire>(pairs.output)}};
  for (int tier = 0; tier < std::ssize(sharing); ++tier) {
    for (const auto [low, high] : pairs.tiers[tier]) start.genome.genes.push_back(Gene::compare(low, high, tier));
  }
  return start;
}

/// The most active nodes in a network that can become a genome.
constexpr int most_nodes = 5000;

std::string why_no_start(const Network& net) {
  if (net.pruned().size() > most_nodes) return fmt::format("it has more than {} nodes", most_nodes);
  if (net.sliding() == nullptr) return fmt::format("its fan-out keeps more than {} values alive at once", max_wires);
  return "it slides with fan-out, or shares work other than by whole blocks of columns";
}

std::optional<Start> to_start(const Network& net) {
  const Network active = net.pruned();
  if (active.size() > most_nodes) return std::nullopt;
  if (const Sliding* graph = active.sliding()) {
    for (const Sharing& sharing : ways_to_share(net.footprint())) {
      if (const auto pairs = to_tiered_pairs(net.footprint(), *graph, sharing))
        return to_start(net.footprint(), sharing, *pairs, net.rank());
    }
    return std::nullopt;
  }
  // For each signal, the readers that are not yet converted. The output counts as a reader.
  std::vector<int> reads(active.signals());
  for (const Node& node : active.nodes()) {
    ++reads[node.a];
    ++reads[node.b];
  }
  ++reads[active.output()];

  Start start{.layout = {.inputs = net.inputs(), .rank = net.rank(), .wires = net.inputs()}};
  std::vector<int> wire_of(net.inputs());
  std::iota(wire_of.begin(), wire_of.end(), 0);
  // The wires whose values have no reader, and which can therefore take a copy.
  std::vector<int> spare;
  // Returns a wire from which the next reader can take `signal`. A comparator overwrites its wires, so every reader but
  // the last gets a copy.
  const auto take = [&](Signal signal) {
    if (--reads[signal] == 0) return wire_of[signal];
    if (spare.empty()) spare.push_back(start.layout.wires++);
    const int copy = spare.back();
    spare.pop_back();
    const auto original = static_cast<Wire>(wire_of[signal]);
    start.genome.genes.push_back({original, static_cast<Wire>(copy), original});
    start.layout.copies = true;
    return copy;
  };
  for (const Node& node : active.nodes()) {
    const int a = take(node.a);
    const int b = take(node.b);
    start.genome.genes.push_back(Gene::compare(std::min(a, b), std::max(a, b)));
    for (const int wire : {std::min(a, b), std::max(a, b)}) {
      if (reads[wire_of.size()] == 0) spare.push_back(wire);
      wire_of.push_back(wire);
    }
  }
  if (start.layout.wires > max_wires) return std::nullopt;
  start.genome.output = static_cast<Wire>(wire_of[active.output()]);
  return start;
}

}  // namespace axmed
