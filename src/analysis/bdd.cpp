/// The engine that counts on the binary decision diagram (BDD) of the network's output alone.
///
/// Each binary input follows exactly one path through the diagram, so the paths to the constant 1 partition the inputs
/// that give 1. One pass down the diagram, which carries a count for each number of ones, gives the result for every
/// weight. Unlike the paper's method (paper.cpp), this needs no circuit that counts the ones.
#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "analysis/engines.hpp"
#include "analysis/monotone_bdd.hpp"
#include "analysis/watch.hpp"
#include "network/graph.hpp"

namespace axmed {
namespace {

using Ref = MonotoneBdd::Ref;
using Vertices = std::vector<MonotoneBdd::Vertex>;

/// Chooses the BDD's variable order, and returns the input that each level tests. Inputs that the network compares
/// early stay next to each other, which keeps the diagrams narrow.
///
/// Each input starts as a run of one. The nodes are visited in order of depth, and a node whose sources belong to
/// different runs appends the shorter run to the longer. A signal belongs to the run of `some_input[signal]`, which is
/// one of the inputs that the signal depends on.
std::vector<int> variable_order(const Network& net) {
  const std::vector<int> depth = signal_depths(net);
  std::vector<int> nodes(net.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::ranges::stable_sort(nodes, {}, [&](int node) { return depth[net.min_of(node)]; });

  std::vector<int> some_input(net.signals());
  std::iota(some_input.begin(), some_input.end(), 0);
  std::vector<int> run_of(some_input.begin(), some_input.begin() + net.inputs());
  std::vector<std::vector<int>> runs(net.inputs());
  for (int i = 0; i < net.inputs(); ++i) runs[i] = {i};
  for (const int node : nodes) {
    const auto [a, b] = net.nodes()[node];
    some_input[net.min_of(node)] = some_input[net.max_of(node)] = some_input[a];
    int first = run_of[some_input[a]];
    int second = run_of[some_input[b]];
    if (first == second) continue;
    if (runs[first].size() < runs[second].size()) std::swap(first, second);
    for (const int input : std::exchange(runs[second], {})) {
      run_of[input] = first;
      runs[first].push_back(input);
    }
  }
  std::vector<int> order;
  for (const auto& run : runs) order.insert(order.end(), run.begin(), run.end());
  return order;
}

/// Builds the diagram of the network's output, node by node, and leaves only that diagram's vertices in `bdd`. A
/// signal's diagram is released after its last reader, so that garbage collection can free the vertices. The result is
/// meaningless if `bdd.exhausted()` is true afterwards.
Ref build_output(const Network& net, const std::vector<int>& order, MonotoneBdd& bdd) {
  std::vector<int> reads(net.signals());
  for (const Node& node : net.nodes()) {
    ++reads[node.a];
    ++reads[node.b];
  }
  ++reads[net.output()];
  std::vector<Ref> value(net.signals());
  for (int level = 0; level < net.inputs(); ++level) value[order[level]] = bdd.variable(level);
  std::size_t collect_at = 1 << 16;
  for (int i = 0; i < net.size() && !bdd.exhausted(); ++i) {
    const auto [a, b] = net.nodes()[i];
    std::tie(value[net.min_of(i)], value[net.max_of(i)]) = bdd.min_max(value[a], value[b]);
    --reads[a];
    --reads[b];
    for (const Signal signal : {a, b, net.min_of(i), net.max_of(i)}) {
      if (reads[signal] == 0) value[signal] = 0;
    }
    if (bdd.vertices().size() > collect_at) {
      bdd.collect(value);
      collect_at = std::max(collect_at, 3 * bdd.vertices().size());
    }
  }
  Ref output = value[net.output()];
  bdd.collect({&output, 1});
  return output;
}

/// Counts, for each weight, the binary inputs that lead from `root` to the constant 1. Returns nothing if that would
/// take more than `memory_bytes`.
///
/// The pass goes down one level at a time. `frontier[ref][w]` is the number of assignments to the variables above
/// `level` that have w ones and lead to the vertex `ref`. If a vertex does not test the level's variable, both values
/// of the variable lead to that same vertex. Paths to the constant 0 are dropped.
std::optional<std::vector<Count>> count_ones(const Vertices& vertices, Ref root, int n, std::size_t memory_bytes) {
  std::unordered_map<Ref, std::vector<Count>> frontier{{root, {1}}};
  for (int level = 0; level < n; ++level) {
    std::unordered_map<Ref, std::vector<Count>> next;
    for (const auto& [ref, counts] : frontier) {
      Watch::tick();
      const bool tested = std::cmp_equal(vertices[ref].level, level);
      for (const int one : {0, 1}) {
        const Ref child = !tested ? ref : one == 1 ? vertices[ref].high : vertices[ref].low;
        if (child == 0) continue;
        std::vector<Count>& sum = next.try_emplace(child, level + 2).first->second;
        for (int w = 0; w <= level; ++w) sum[w + one] += counts[w];
      }
      if ((frontier.size() + next.size()) * (level + 8) * sizeof(Count) > memory_bytes) return std::nullopt;
    }
    frontier = std::move(next);
  }
  return frontier.at(1);
}

/// Returns a smallest set of inputs such that the output is `value` when these inputs are `value` and all other inputs
/// are the opposite.
///
/// This is a shortest path from `root` to the constant `value`, where an edge costs 1 if it sets its variable to
/// `value`, and 0 otherwise. `needed[ref]` is the cost of the shortest path from the vertex `ref`.
Bits fewest_deciding(const Vertices& vertices, Ref root, const std::vector<int>& order, bool value) {
  constexpr std::uint8_t impossible = max_inputs + 1;
  std::vector<std::uint8_t> needed(vertices.size(), impossible);
  needed.at(value ? 1 : 0) = 0;
  const auto with = [&](Ref ref) { return value ? vertices[ref].high : vertices[ref].low; };
  const auto without = [&](Ref ref) { return value ? vertices[ref].low : vertices[ref].high; };
  for (Ref ref = 2; ref < vertices.size(); ++ref) {
    needed[ref] = static_cast<std::uint8_t>(std::min<int>(needed[with(ref)] + 1, needed[without(ref)]));
  }
  Bits chosen = 0;
  for (Ref ref = root; ref > 1;) {
    const bool take = needed[ref] != needed[without(ref)];
    if (take) chosen |= bit(order[vertices[ref].level]);
    ref = take ? with(ref) : without(ref);
  }
  return chosen;
}

}  // namespace

std::optional<Counts> count_by_bdd(const Network& net, const Effort& effort) {
  const Network active = net.pruned();
  const int n = active.inputs();
  const std::vector<int> order = variable_order(active);
  Vertices vertices;
  Ref root = 0;
  {
    MonotoneBdd bdd(n, effort);
    root = build_output(active, order, bdd);
    if (bdd.exhausted()) return std::nullopt;
    vertices = bdd.vertices();
  }
  auto ones = count_ones(vertices, root, n, effort.memory_bytes / 4 * 3);
  if (!ones) return std::nullopt;
  return Counts{.ones = std::move(*ones),
                .heaviest_zero = (bit(n) - 1) & ~fewest_deciding(vertices, root, order, false),
                .lightest_one = fewest_deciding(vertices, root, order, true)};
}

}  // namespace axmed
