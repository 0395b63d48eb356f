#include "search/starts.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "network/sorters.hpp"
#include "search/trials.hpp"

namespace axmed {
namespace {

int spare_wires(int wires) { return static_cast<int>(std::bit_ceil(static_cast<unsigned>(wires))) - wires; }

Start from_pairs(int inputs, int rank, const std::vector<Pair>& pairs, int output) {
  Start start{{.inputs = inputs, .rank = rank, .wires = inputs}, {.output = static_cast<Wire>(output)}};
  for (const auto [low, high] : pairs) start.genome.genes.push_back(Gene::compare(low, high));
  return start;
}

/// A sorter of all wires but the target's own, whose value is then clamped between its neighbours.
std::vector<Pair> around_the_target(std::vector<Pair> pairs, int rank) {
  const int target = rank - 1;
  for (auto& [low, high] : pairs) {
    low += low >= target ? 1 : 0;
    high += high >= target ? 1 : 0;
  }
  pairs.push_back({target - 1, target});
  pairs.push_back({target, target + 1});
  return pairs;
}

/// Keeps the lower of each comparator and its mirror image. If the network was not quite symmetric, the result errs
/// a little, which the chain repairs.
Start mirrored(Start start) {
  start.layout.mirrored = true;
  std::erase_if(start.genome.genes, [&](Gene gene) { return gene.low + gene.high >= start.layout.inputs; });
  return start;
}

/// A pairwise sorter that is its own mirror image: hypercubes on whole blocks, a sorter across the blocks, and the
/// pairwise network's merging phase.
std::vector<Pair> blocked_pairwise_sorter(int wires, int block) {
  const int blocks = wires / block;
  std::vector<Pair> pairs;
  for (int bit = 1; bit < block; bit *= 2) {
    for (int i = 0; i < wires; ++i) {
      if ((i & bit) == 0) pairs.push_back({i, i + bit});
    }
  }
  const std::vector<Pair> across =
      blocks == 3 ? std::vector<Pair>{{0, 2}, {0, 1}, {1, 2}} : pairwise_sorter(blocks, spare_wires(blocks) / 2);
  for (const auto [low, high] : across) {
    for (int i = 0; i < block; ++i) pairs.push_back({low * block + i, high * block + i});
  }
  for (int bit = block / 2; bit > 0; bit /= 2) {
    for (int reach = (wires + spare_wires(wires)) / 2; reach > bit; reach /= 2) {
      for (int i = 0; i + reach - bit < wires; ++i) {
        if ((i & bit) != 0) pairs.push_back({i, i + reach - bit});
      }
    }
  }
  return pairs;
}

/// A sorter without its outermost wires, which are taken to hold minus and plus infinity.
std::vector<Pair> trimmed(const std::vector<Pair>& pairs, int wires, int kept) {
  const int skipped = (wires - kept) / 2;
  std::vector<Pair> inner;
  for (const auto [low, high] : pairs) {
    if (low >= skipped && high < skipped + kept) inner.push_back({low - skipped, high - skipped});
  }
  return inner;
}

/// Sorts the first wires along each dimension of a grid with random sides.
std::vector<Pair> random_grid(int wires, Random& random) {
  std::vector<Pair> pairs;
  for (int stride = 1, dimensions = 1 + random.below(5); dimensions > 0 && 2 * stride <= wires; --dimensions) {
    constexpr std::array sides{2, 2, 2, 2, 2, 3, 3, 5};
    const int side = sides[random.below(sides.size())];
    for (const auto [low, high] : merge_sorter(side)) {
      for (int i = 0; i + (high - low) * stride < wires; ++i) {
        if (i / stride % side == low) pairs.push_back({i, i + (high - low) * stride});
      }
    }
    stride *= side;
  }
  return pairs;
}

/// A grid on some of the wires, then layers that each pair up the wires that are most often out of order.
Start greedy_start(int inputs, int rank, int wires, Random& random) {
  constexpr int samples = 4096;
  using Column = std::array<std::uint64_t, samples / 64>;
  std::vector<Column> values(wires + 1);  // The last holds the right answer.
  for (int s = 0; s < samples; ++s) {
    const Bits input = random_input(inputs, inputs - rank + s % 2, random);
    for (int wire = 0; wire <= wires; ++wire) {
      const bool one = wire < wires ? has_bit(input, wire) : s % 2 == 1;
      values[wire][s / 64] |= std::uint64_t{one} << (s % 64);
    }
  }
  const auto above = [&](int a, int b) {
    int count = 0;
    for (std::size_t w = 0; w < values[a].size(); ++w) count += std::popcount(values[a][w] & ~values[b][w]);
    return count;
  };
  std::vector<Pair> pairs;
  const auto apply = [&](Pair pair) {
    pairs.push_back(pair);
    for (std::size_t w = 0; w < values[pair.low].size(); ++w) {
      const std::uint64_t swapped = values[pair.low][w] & ~values[pair.high][w];
      values[pair.low][w] ^= swapped;
      values[pair.high][w] ^= swapped;
    }
  };
  for (const Pair pair : random_grid(wires, random)) apply(pair);

  for (int layer = 0; layer < 8 + wires / 4; ++layer) {
    std::vector<std::tuple<int, int, int>> options;
    for (int a = 0; a < wires; ++a) {
      for (int b = 0; b < a; ++b) {
        const int a_above = above(a, b);
        const int b_above = above(b, a);
        options.push_back(a_above < b_above ? std::tuple{-a_above, a, b} : std::tuple{-b_above, b, a});
      }
    }
    std::ranges::sort(options);
    std::vector<char> busy(wires);
    for (const auto& [loss, low, high] : options) {
      if (4 * loss >= std::get<0>(options.front())) break;
      if (busy[low] || busy[high]) continue;
      busy[low] = busy[high] = 1;
      apply({low, high});
    }
  }
  std::vector<int> errors(wires);
  for (int wire = 0; wire < wires; ++wire) errors[wire] = above(wire, wires) + above(wires, wire);
  return from_pairs(inputs, rank, pairs, static_cast<int>(std::ranges::min_element(errors) - errors.begin()));
}

/// The rank among some of the inputs that is nearest to a rank among all of them.
int scaled_rank(int inputs, int rank, int some) {
  return std::clamp((2 * rank * (some + 1) + inputs + 1) / (2 * (inputs + 1)), 1, some);
}

/// The network, with more inputs that it does not read.
Network widened(const Network& net, int inputs, int rank) {
  const auto moved = [&](Signal signal) { return signal < net.inputs() ? signal : signal + inputs - net.inputs(); };
  std::vector<Node> nodes;
  for (const Node& node : net.nodes()) nodes.push_back({moved(node.a), moved(node.b)});
  return {inputs, std::move(nodes), moved(net.output()), rank};
}

/// The cheapest ways to share come first, and stay the most likely.
Start sliding_start(Window window, int rank, const Goal& goal, std::size_t number, Random& random) {
  std::vector<std::pair<double, Start>> options;
  for (const Sharing& sharing : ways_to_share(window)) {
    Start start = to_start(window, sharing, merging_network(window, sharing, rank, random.coin()), rank);
    const double cost = goal.cost_of(to_network(start.layout, start.genome)).in(goal.model);
    options.emplace_back(cost, std::move(start));
  }
  std::ranges::stable_sort(options, {}, &std::pair<double, Start>::first);
  const std::size_t first = random.below(options.size());
  return options[(number < 2 ? number : std::min(first, random.below(options.size()))) % options.size()].second;
}

}  // namespace

Network textbook(const Network& like) {
  const Sliding* graph = like.sliding();
  return graph != nullptr ? generate_exact(graph->window, like.rank()) : generate_exact(like.inputs(), like.rank());
}

Start fresh_start(const Network& like, const Goal& goal, std::size_t number, Random& random) {
  const int inputs = like.inputs();
  const int rank = like.rank();
  if (const Sliding* graph = like.sliding()) return sliding_start(graph->window, rank, goal, number, random);
  const bool median = 2 * rank == inputs + 1;
  const bool inner = rank > 1 && rank < inputs;
  const bool loose = goal.max_distance != 0;
  const auto sorted_by = [&](const std::vector<Pair>& pairs) { return from_pairs(inputs, rank, pairs, rank - 1); };
  enum Family { blocked, pairwise, clamped, merged, subset, greedy };
  constexpr std::array first{blocked, pairwise, clamped, blocked};
  const bool large = inputs > 31;
  auto family = number < first.size() ? first[number] : static_cast<Family>(random.below(loose ? 6 : 4));
  if (large && number > 0 && random.below(3) > 0) family = blocked;
  if (inputs > 50) family = merged;  // Hypercubes of this size leave too many patterns for a proof.
  const bool mirror =
      median && (number == 0 || (large ? random.below(5) > 0 : number >= first.size() && random.coin()));

  if (family == blocked && inner && inputs > 33 && inputs <= 49) {
    const Start start = sorted_by(around_the_target(trimmed(blocked_pairwise_sorter(48, 16), 48, inputs - 1), rank));
    return mirror ? mirrored(start) : start;
  }
  if (family == blocked && inner && (inputs - 1) % 4 == 0) {
    const int block = std::min(1 << std::countr_zero(static_cast<unsigned>(inputs - 1)), 16);
    const Start start = sorted_by(around_the_target(blocked_pairwise_sorter(inputs - 1, block), rank));
    return mirror ? mirrored(start) : start;
  }
  if ((family == blocked || family == clamped) && inner) {
    const int spare = spare_wires(inputs - 1);
    const int skipped = mirror ? spare / 2 : random.below(spare + 1);
    const Start start = sorted_by(around_the_target(pairwise_sorter(inputs - 1, skipped), rank));
    return mirror ? mirrored(start) : start;
  }
  if (family == merged) return sorted_by(merge_sorter(inputs));
  const int left_out = random.below(1 + inputs / 4);
  const int some = inputs - left_out * random.below(2);
  if (family == greedy) return greedy_start(inputs, rank, some, random);
  if (family == subset) {
    const std::vector<Pair> pairs = pairwise_sorter(some, random.below(spare_wires(some) + 1));
    return from_pairs(inputs, rank, pairs, scaled_rank(inputs, rank, some) - 1);
  }
  return sorted_by(pairwise_sorter(inputs, random.below(spare_wires(inputs) + 1)));
}

std::vector<Network> fallbacks(const Network& like) {
  const int inputs = like.inputs();
  const int rank = like.rank();
  std::vector<Network> result;
  for (int some = inputs; some >= 1; some -= 1 + some / 16) {
    result.push_back(widened(generate_exact(some, scaled_rank(inputs, rank, some)), inputs, rank));
  }
  for (int first = 3; 2 * rank == inputs + 1 && 3 * first <= inputs; first += 2) {
    const int second = (inputs / first - 1) | 1;
    result.push_back(widened(median_of_medians({generate_exact(first), generate_exact(second)}), inputs, rank));
  }
  if (const Sliding* graph = like.sliding()) {
    for (Network& net : result) net = net.on_window(graph->window);
    const Signal middle = graph->window.height / 2;
    result.emplace_back(Sliding{.window = graph->window, .output = {middle, 0}}, rank);
    result.push_back(textbook(like));
  }
  return result;
}

}  // namespace axmed
