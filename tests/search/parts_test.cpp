/// The fast method's shortcuts, each against the plain code that it stands in for.
#include <cmath>

#include "axmed/cost.hpp"
#include "helpers/helpers.hpp"
#include "network/sorters.hpp"
#include "search/expander.hpp"
#include "search/moves.hpp"
#include "search/portable_math.hpp"
#include "search/scorer.hpp"
#include "search/small_sorters.hpp"
#include "search/starts.hpp"
#include "search/trials.hpp"

namespace axmed::test {
namespace {

Start some_start(int kind, Random& random) {
  const Goal goal{.max_q = 1};
  if (kind == 0) return to_start(random_network(9, 30, random)).value();
  if (kind == 1) return fresh_start(generate_exact(Window{5, 3}), goal, random.below(9U), random);
  if (kind == 2) return fresh_start(generate_exact(Window{13, 1}), goal, random.below(9U), random);
  return fresh_start(generate_exact(kind == 3 ? 13 : 12, 7), goal, random.below(9U), random);
}

TEST(SearchParts, GenomesCostAndScoreAsTheirNetworksDo) {
  for (int seed = 0; seed < 160; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    auto [layout, genome] = some_start(seed % 5, random);
    const std::size_t frozen = random.below(genome.genes.size() / 2 + 1);
    const std::vector<Gene> prefix = all_gates(layout, std::span(genome.genes).first(frozen));
    const int pipeline = seed % 4;
    Expander expander(layout, frozen, {pipeline});
    Mover mover(layout, std::span(genome.genes).first(frozen), random);
    Scorer scorer(layout.wires, false);
    ASSERT_TRUE(expander.expand(genome));
    scorer.load(q_tests(layout, prefix, classes_after(layout, prefix, 1 << 16).value()),
                {expander.gates(), genome.output});
    for (int step = 0; step < 20; ++step) {
      mover.study(genome);
      Genome next = genome;
      if (!mover.make(mover.draw(next, random), next, random) || !expander.expand(next)) continue;
      genome = next;
      const Network net = to_network(layout, genome);
      const Cost cost = pipelined_cost(net, pipeline);
      const Parts parts = expander.parts();
      ASSERT_EQ(std::tie(parts.cas, parts.ops, parts.registers, parts.latency),
                std::tie(cost.cas, cost.ops, cost.registers, cost.latency));
      const double q = analyze(net).q;
      ASSERT_NEAR(static_cast<double>(scorer.score({expander.gates(), genome.output}, HUGE_VAL).value()) / score_per_q,
                  q, 0.1 * q);
    }
  }
}

TEST(SearchParts, AStartIsTheNetworkThatItCameFrom) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Network net = random_network(2 + random.below(20), random.below(60), random);
    const Start start = to_start(net).value();
    ASSERT_EQ(to_network(start.layout, start.genome).size(), net.pruned().size());
    const std::vector<int> values = random_values(net.inputs(), 1000, random);
    ASSERT_EQ(evaluate(to_network(start.layout, start.genome), values), evaluate(net, values));
  }
}

bool sorts_every_binary_input(int wires, const std::vector<Pair>& pairs) {
  for (unsigned input = 0; input < 1U << wires; ++input) {
    std::vector<unsigned> values(wires);
    for (int wire = 0; wire < wires; ++wire) values[wire] = input >> wire & 1;
    for (const auto [low, high] : pairs) {
      if (values[low] > values[high]) std::swap(values[low], values[high]);
    }
    if (!std::ranges::is_sorted(values)) return false;
  }
  return true;
}

TEST(SearchParts, SmallSortersAndTheirGridsSort) {
  Random random(1);
  for (const auto& [block, blocks] : {std::pair{1, 10}, {2, 6}, {4, 2}}) {
    EXPECT_TRUE(
        sorts_every_binary_input(block * blocks, grid_sorter(block, blocks, small_sorter(blocks, true, 3, random))));
  }
  const std::vector<Pair> nine = small_sorter(9, false, tuning.starts.tries_for_column, random);
  EXPECT_TRUE(sorts_every_binary_input(9, nine));
  EXPECT_EQ(nine.size(), 25);  // The least possible.
}

TEST(SearchParts, StartsForAnExactGoalAreExact) {
  Random random(1);
  for (int inputs = 19; inputs <= 43; inputs += 3) {
    const Network like = generate_exact(inputs, inputs % 2 == 1 ? (inputs + 1) / 2 : inputs / 3);
    for (std::size_t number = 0; number < 5; ++number) {
      const auto [layout, genome] = fresh_start(like, {.max_distance = 0}, number, random);
      EXPECT_TRUE(analyze(to_network(layout, genome)).exact()) << inputs << " inputs, start " << number;
    }
  }
}

TEST(SearchParts, SamplesEstimateQ) {
  const Network net = median_of_medians({generate_exact(5), generate_exact(5)});
  const auto [layout, genome] = to_start(net).value();
  Random random(1);
  Sampler sampler;
  Scorer scorer(layout.wires, false);
  const Tail tail{genome.genes, genome.output};
  scorer.load(sampler.draw(layout, {}, 8, random), tail);
  sampler.learn(layout, scorer.rescore(tail));
  scorer.load(sampler.draw(layout, {}, 64, random), tail);
  EXPECT_NEAR(static_cast<double>(scorer.current()) / score_per_q, analyze(net).q, 0.06);
}

TEST(SearchParts, PortableMathIsCloseToTheLibrarys) {
  for (int i = -500; i <= 500; ++i) {
    const double x = i / 11.0;
    ASSERT_NEAR(portable_exp(x) / std::exp(x), 1, 1e-6);
    ASSERT_NEAR(portable_log(std::exp(x)), x, 1e-6);
  }
}

}  // namespace
}  // namespace axmed::test
