/// Counting on the output's decision diagram alone. Each input follows one path, so the paths to 1 part the inputs that
/// give 1. One pass down it, carrying a polynomial in the number of ones, gives the count for every weight, so no
/// counting circuit is needed.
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

/// The input at each level. Inputs that the network joins early stay together, which keeps the diagrams narrow.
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

/// Level by level, the assignments so far that lead to each vertex, by weight.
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

/// The fewest inputs that must be set to `value` for the output to be `value`, with all others set the other way.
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
