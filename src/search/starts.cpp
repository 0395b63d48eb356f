/// Builds the starts. Most starts are whole sorting networks with one wire named as the output; the chain drops the
/// comparators that do not reach that wire.
#include "search/starts.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "network/sliding.hpp"
#include "network/sorters.hpp"
#include "search/small_sorters.hpp"
#include "search/trials.hpp"
#include "search/tuning.hpp"

namespace axmed {
namespace {

Start from_pairs(int inputs, int rank, const std::vector<Pair>& pairs, int output) {
  Start start{{.inputs = inputs, .rank = rank, .wires = inputs}, {.output = static_cast<Wire>(output)}};
  for (const auto [low, high] : pairs) start.genome.genes.push_back(Gene::compare(low, high));
  return start;
}

/// Turns `pairs`, a sorter of all inputs but one, into a network that selects `rank`. The sorter's wires are renumbered
/// to skip wire `target`. Two more comparators then clamp the value on `target` between the sorted values on the two
/// neighbouring wires.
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

/// Makes a start mirror-symmetric. Of each comparator and its mirror image, only the one on the lower wires is kept as
/// a gene. If the network was not quite symmetric, the result errs a little, which the chain repairs.
Start mirrored(Start start) {
  start.layout.mirrored = true;
  std::erase_if(start.genome.genes, [&](Gene gene) { return gene.low + gene.high >= start.layout.inputs; });
  return start;
}

/// The sides of a grid_sorter().
struct Grid {
  int block = 0;  ///< Wires in a block, a power of two.
  int blocks = 0;
};

/// Returns the grid that suits this number of wires in general. More than 32 wires get blocks of 16. Otherwise, a
/// multiple of 4 gets the largest blocks, up to 16, that waste no wire, and any other number gets a single block.
Grid plain_grid(int wires) {
  constexpr int largest = tuning.starts.largest_block;
  if (wires > 2 * largest) return {largest, (wires + largest - 1) / largest};
  if (wires % tuning.starts.small_block != 0) return {wires + spare_wires(wires), 1};
  const int block = std::min(1 << std::countr_zero(static_cast<unsigned>(wires)), largest);
  return {block, wires / block};
}

/// Returns a grid with an even number of blocks, since an odd number has no short symmetric sorter. The size `block` is
/// doubled until the blocks are few enough for small_sorter().
Grid even_grid(int wires, int block) {
  const int blocks = 2 * ((wires + 2 * block - 1) / (2 * block));
  return blocks <= most_small_wires ? Grid{block, blocks} : even_grid(wires, 2 * block);
}

/// Returns a grid sorter, which for an even number of wires is its own mirror image. The sorter across the blocks
/// matters as much as the grid's sides do, and only running a chain shows which choice is good. So a `varied` grid
/// draws both at random.
std::vector<Pair> sorter_on_a_grid(int wires, bool varied, Random& random) {
  const int usual_block = tuning.starts.small_block << (wires >= tuning.starts.large_blocks_from ? 1 : 0);
  const int other_block = tuning.starts.small_block << random.below(2);
  const auto [block, blocks] =
      !varied ? plain_grid(wires) : even_grid(wires, random.coin() ? usual_block : other_block);
  const std::vector<Pair> across = varied        ? small_sorter(blocks, true, tuning.starts.tries_across, random)
                                   : blocks == 3 ? std::vector<Pair>{{0, 2}, {0, 1}, {1, 2}}
                                                 : pairwise_sorter(blocks, spare_wires(blocks) / 2);
  return trimmed(grid_sorter(block, blocks, across), (block * blocks - wires) / 2, wires);
}

/// Builds an approximate network on the first `wires` inputs, guided by random binary inputs of the two weights between
/// which the right answer changes. A random grid comes first. Each further layer pairs up the wires that are most often
/// out of order on these samples. The output is the wire with the fewest wrong answers.
Start greedy_start(int inputs, int rank, int wires, Random& random) {
  constexpr int samples = tuning.starts.greedy_samples;
  using Column = std::array<std::uint64_t, samples / 64>;
  // Each wire has one bit for each sample. The extra, last column holds the right answers.
  std::vector<Column> values(wires + 1);
  for (int s = 0; s < samples; ++s) {
    const Bits input = random_input(inputs, inputs - rank + s % 2, random);
    for (int wire = 0; wire <= wires; ++wire) {
      const bool one = wire < wires ? has_bit(input, wire) : s % 2 == 1;
      values[wire][s / 64] |= std::uint64_t{one} << (s % 64);
    }
  }
  // Counts the samples on which wire `a` is 1 and wire `b` is 0.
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

  for (int layer = 0; layer < tuning.starts.greedy_layers + wires / tuning.starts.wires_per_layer; ++layer) {
    // Each option is (-gain, low, high), so the best sorts first. A pair is oriented the way that swaps fewer samples,
    // and its gain is the number of samples that it swaps.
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
      if (tuning.starts.greedy_gain * loss >= std::get<0>(options.front())) break;
      if (busy[low] || busy[high]) continue;
      busy[low] = busy[high] = 1;
      apply({low, high});
    }
  }
  std::vector<int> errors(wires);
  for (int wire = 0; wire < wires; ++wire) errors[wire] = above(wire, wires) + above(wires, wire);
  return from_pairs(inputs, rank, pairs, static_cast<int>(std::ranges::min_element(errors) - errors.begin()));
}

/// Returns the rank among `some` of the inputs that best matches `rank` among all inputs: rank * (some + 1) / (inputs +
/// 1), rounded to the nearest valid rank.
int scaled_rank(int inputs, int rank, int some) {
  return std::clamp((2 * rank * (some + 1) + inputs + 1) / (2 * (inputs + 1)), 1, some);
}

/// Returns `net` as a network with `inputs` inputs and the target `rank`. The added inputs are not read.
Network widened(const Network& net, int inputs, int rank) {
  const auto moved = [&](Signal signal) { return signal < net.inputs() ? signal : signal + inputs - net.inputs(); };
  std::vector<Node> nodes;
  for (const Node& node : net.nodes()) nodes.push_back({moved(node.a), moved(node.b)});
  return {inputs, std::move(nodes), moved(net.output()), rank};
}

/// Builds a merging network for each way to share work, and returns one of them. Starts number 0 and 1 are the cheapest
/// and the second cheapest. Later starts are the cheaper of two random choices.
Start sliding_start(const Footprint& footprint, int rank, const Goal& goal, std::size_t number, Random& random) {
  const int height = footprint.has_gaps() ? 0 : footprint.window().height;
  const std::vector<Pair> column = height > tuning.starts.best_merged && height <= most_small_wires
                                       ? small_sorter(height, false, tuning.starts.tries_for_column, random)
                                       : std::vector<Pair>();
  std::vector<std::pair<double, Start>> options;
  for (const Sharing& sharing : ways_to_share(footprint)) {
    Start start = to_start(footprint, sharing, merging_network(footprint, sharing, rank, random.coin(), column), rank);
    const double cost = goal.cost_of(to_network(start.layout, start.genome)).in(goal.model);
    options.emplace_back(cost, std::move(start));
  }
  std::ranges::stable_sort(options, {}, &std::pair<double, Start>::first);
  const std::size_t first = random.below(options.size());
  return options[(number < 2 ? number : std::min(first, random.below(options.size()))) % options.size()].second;
}

}  // namespace

Network textbook(const Network& like) {
  return like.sliding() != nullptr ? generate_exact(like.footprint(), like.rank())
                                   : generate_exact(like.inputs(), like.rank());
}

Start centre_start(const Network& like, Random& random) {
  const Footprint footprint = as_filter(like, {}).footprint();
  const int centre = std::max(footprint.input_at(footprint.centre().column, footprint.centre().row), 0);
  if (like.sliding() == nullptr) return from_pairs(like.inputs(), like.rank(), {}, centre);
  const std::vector<Sharing> ways = ways_to_share(footprint);
  const Sharing& sharing = ways[random.below(ways.size())];
  return to_start(footprint, sharing, {std::vector<std::vector<Pair>>(sharing.size()), centre}, like.rank());
}

Start fresh_start(const Network& like, const Goal& goal, std::size_t number, Random& random) {
  const int inputs = like.inputs();
  const int rank = like.rank();
  if (like.sliding() != nullptr) return sliding_start(like.footprint(), rank, goal, number, random);
  const bool median = 2 * rank == inputs + 1;
  const bool inner = rank > 1 && rank < inputs;
  const bool loose = goal.max_distance != 0;
  const auto sorted_by = [&](const std::vector<Pair>& pairs) { return from_pairs(inputs, rank, pairs, rank - 1); };
  const Tuning::Starts& starts = tuning.starts;
  // The families of starts:
  // - grid, varied_grid: a grid sorter of all inputs but one, and a clamp of the other input (around_the_target).
  // - pairwise: a pairwise sorter of all inputs.
  // - clamped: a pairwise sorter of all inputs but one, and a clamp.
  // - merged: a merge sorter, with or without a clamp. The largest networks get only this family.
  // - subset, greedy: a pairwise sorter or greedy_start() on inputs of which some may be left out. These two are only
  //   drawn if the goal is `loose`, which here means not exact.
  //
  // The minimum and the maximum cannot be clamped between two neighbours, so those ranks get a sorter of all inputs in
  // place of a clamp.
  enum Family { grid, varied_grid, pairwise, clamped, merged, subset, greedy };
  constexpr std::array first{grid, pairwise, clamped, varied_grid};
  const bool large = inputs > tuning.most_inputs_unfrozen;
  const auto chance = [&](int percent) { return random.below(100) < percent; };
  auto family = number < first.size() ? first[number] : static_cast<Family>(random.below(loose ? greedy + 1 : subset));
  if (large && number > 0 && chance(starts.grid_if_large)) family = grid;
  if (!loose && inputs >= starts.varied_from && (large || number > 0) &&
      chance(large ? starts.varied_if_large : starts.varied))
    family = varied_grid;
  if (inputs > (loose ? tuning.most_inputs_sampled : starts.most_inputs_on_a_grid)) family = merged;
  const bool mirror =
      median && (number == 0 || (large || family == varied_grid ? chance(starts.mirrored_if_large)
                                                                : number >= first.size() && random.coin()));
  const auto clamping = [&](const std::vector<Pair>& sorter, bool symmetric) {
    const Start start = sorted_by(around_the_target(sorter, rank));
    return symmetric ? mirrored(start) : start;
  };

  if ((family == grid || family == varied_grid) && inner)
    return clamping(sorter_on_a_grid(inputs - 1, family == varied_grid, random), mirror);
  if (family == clamped && inner) {
    const int spare = spare_wires(inputs - 1);
    return clamping(pairwise_sorter(inputs - 1, mirror ? spare / 2 : random.below(spare + 1)), mirror);
  }
  if (family == merged)
    return inner && large && number % 2 == 0 ? clamping(merge_sorter(inputs - 1), false)
                                             : sorted_by(merge_sorter(inputs));
  const int left_out = random.below(1 + inputs / tuning.starts.inputs_per_omitted);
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
  for (int some = inputs; some >= 1; some -= 1 + some / tuning.starts.fallback_step) {
    result.push_back(widened(generate_exact(some, scaled_rank(inputs, rank, some)), inputs, rank));
  }
  for (int first = 3; 2 * rank == inputs + 1 && 3 * first <= inputs; first += 2) {
    const int second = (inputs / first - 1) | 1;
    result.push_back(widened(median_of_medians({generate_exact(first), generate_exact(second)}), inputs, rank));
  }
  if (like.sliding() != nullptr) {
    const Footprint footprint = like.footprint();
    const int newest = std::max(window_input(footprint, footprint.window().height / 2, 0), 0);
    result.emplace_back(inputs, std::vector<Node>(), newest, rank);
    for (Network& net : result) net = net.on_footprint(footprint);
    result.push_back(textbook(like));
  }
  return result;
}

}  // namespace axmed
