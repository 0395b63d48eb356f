#include "analysis/engines.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/patterns.hpp"
#include "helpers/helpers.hpp"
#include "network/pair_list.hpp"

namespace axmed::test {
namespace {

constexpr Effort plenty{std::size_t{1} << 30, 1e12};

void expect_witnesses(const Network& net, const RankDistribution& quality) {
  for (const auto& [witness, error] :
       {std::pair{quality.witness_left, -quality.d_left}, {quality.witness_right, quality.d_right}}) {
    ASSERT_EQ(witness.empty(), error == 0);
    if (error == 0) continue;
    std::vector<int> all(net.inputs());
    std::iota(all.begin(), all.end(), 0);
    ASSERT_TRUE(std::ranges::is_permutation(witness, all));
    ASSERT_EQ(evaluate(net, witness) + 1, net.rank() + error);
  }
}

void expect_same(const Network& net, const RankDistribution& expected, const RankDistribution& other) {
  ASSERT_TRUE(other.ones == expected.ones);
  ASSERT_EQ(other.q, expected.q);
  expect_witnesses(net, other);
}

TEST(Analysis, AllExactEnginesAgree) {
  for (int seed = 0; seed < 3000 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const int n = 1 + random.below(seed % 10 == 0 ? 20 : 12);
    const Network net = random_network(n, random.below(5 * n), random);
    const RankDistribution expected = analyze(net, {Engine::exhaustive});
    expect_same(net, expected, analyze(net));
    if (PaperEngine::is_available()) expect_same(net, expected, analyze(net, {Engine::paper}));
    expect_same(net, expected, distribution_from(net, count_by_patterns(net, plenty).value()));
    expect_same(net, expected, distribution_from(net, count_by_bdd(net, plenty).value()));
    if (n <= 7) expect_same(net, expected, analyze(net, {Engine::permutations}));
  }
}

TEST(Analysis, PatternsAndDiagramsAgreeOnLargeNetworksWithFanOut) {
  for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const int n = 30 + random.below(98);
    const Network exact = generate_exact(n < 50 ? n + 20 : n, 1 + random.below(n));
    std::vector<Node> nodes = exact.nodes();
    for (int i = 0; i < 2; ++i) {
      const int node = random.below(exact.size());
      nodes[node].a = random.below(exact.min_of(node));
    }
    const Network net(exact.inputs(), nodes, exact.output(), exact.rank());
    expect_same(net, analyze(net), distribution_from(net, count_by_bdd(net, plenty).value()));
  }
}

TEST(Analysis, KeysLongerThanAWordAreCounted) {
  // Many signals of two groups stay alive until the groups meet.
  Random random(1);
  std::vector<Node> nodes;
  std::vector<Signal> kept;
  for (int i = 0; i < 300; ++i) {
    nodes.push_back({i % 2 * 6 + random.below(6), i % 2 * 6 + random.below(6)});
    kept.push_back(18 + 2 * i + random.below(2));
  }
  Signal last = 12;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    nodes.push_back({last, i % 50 == 49 ? 13 + static_cast<int>(i / 60) : kept[i]});
    last = 16 + 2 * static_cast<int>(nodes.size()) + random.below(2);
  }
  const Network net(18, nodes, last, 9);
  expect_same(net, analyze(net, {Engine::exhaustive}), distribution_from(net, count_by_patterns(net, plenty).value()));
}

TEST(Analysis, FiguresMatchATallyOfEveryOrdering) {
  Random random(7);
  for (int trial = 0; trial < 40; ++trial) {
    const Network net = random_network(6, 12, random);
    std::vector<int> values{0, 1, 2, 3, 4, 5};
    std::vector<double> histogram(6);
    double q = 0;
    double absolute = 0;
    double bias = 0;
    do {
      const int error = evaluate(net, values) + 1 - net.rank();
      histogram[error + net.rank() - 1] += 1.0 / 720;
      q += error * error / 720.0;
      absolute += std::abs(error) / 720.0;
      bias += error / 720.0;
    } while (std::ranges::next_permutation(values).found);
    const RankDistribution quality = analyze(net);
    for (int r = 0; r < 6; ++r) ASSERT_NEAR(quality.histogram[r], histogram[r], 1e-12);
    ASSERT_NEAR(quality.q, q, 1e-11);
    ASSERT_NEAR(quality.mean_abs_error, absolute, 1e-11);
    ASSERT_NEAR(quality.bias, bias, 1e-11);
    ASSERT_NEAR(quality.error_rate, 1 - histogram[net.rank() - 1], 1e-12);
  }
}

TEST(Analysis, CountsStayExactAt127Inputs) {
  const RankDistribution wire = analyze({127, {}, 5});
  EXPECT_EQ(to_decimal(wire.ones[64]), "6034934435761406706427864636568328000");  // C(126, 63)
  for (const double probability : wire.histogram) EXPECT_DOUBLE_EQ(probability, 1.0 / 127);
  EXPECT_DOUBLE_EQ(wire.q, (127.0 * 127 - 1) / 12);
  EXPECT_EQ(wire.d_left, 63);

  // The median of 11 medians of 11 has at least 6 * 6 values on each side, itself included.
  const Network net = median_of_medians({generate_exact(11), generate_exact(11)});
  const RankDistribution quality = analyze(net);
  EXPECT_EQ(quality.d_left, 61 - 36);
  EXPECT_EQ(quality.d_right, 61 - 36);
  EXPECT_EQ(quality.bias, 0);
  EXPECT_EQ(to_decimal(quality.ones[36]), "4492559409229761408") << "462^7";
  expect_witnesses(net, quality);
}

TEST(Analysis, SamplesAreMarkedAndTheirIntervalsHold) {
  const Network net = median_of_medians({generate_exact(5), generate_exact(5)});
  const RankDistribution truth = analyze(net);
  int covered = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const RankDistribution sample = analyze(net, {.engine = Engine::sample, .samples = 2000, .seed = seed});
    ASSERT_TRUE(sample.estimate && sample.ones.empty());
    expect_witnesses(net, sample);
    const auto [samples, q, rate] = *sample.estimate;
    covered +=
        q.low <= truth.q && truth.q <= q.high && rate.low <= truth.error_rate && truth.error_rate <= rate.high ? 1 : 0;
    ASSERT_LT(rate.high - rate.low, 0.05);
  }
  EXPECT_GE(covered, 34);
  EXPECT_FALSE(analyze(generate_exact(9), {.engine = Engine::sample, .samples = 100}).exact());
}

TEST(Analysis, LimitsAreRefusedAndPointToSampling) {
  Random random(3);
  const Network tangle = random_network(101, 4000, random);
  EXPECT_THROW(static_cast<void>(analyze(tangle, {.memory_bytes = 1 << 20})), LimitError);
  EXPECT_TRUE(
      contains(error_of([&] { static_cast<void>(analyze(tangle, {.memory_bytes = 1 << 20})); }), "`engine` sample"));
  EXPECT_THROW(static_cast<void>(analyze(generate_exact(37), {Engine::exhaustive})), LimitError);
  EXPECT_THROW(static_cast<void>(analyze(generate_exact(13), {Engine::permutations})), LimitError);
  if (!PaperEngine::is_available()) {
    EXPECT_TRUE(contains(error_of([] { static_cast<void>(analyze(generate_exact(9), {Engine::paper})); }), "BuDDy"));
    return;
  }
  EXPECT_TRUE(contains(error_of([] { static_cast<void>(analyze(generate_exact(57), {Engine::paper})); }), "doubles"));
  EXPECT_THROW(static_cast<void>(analyze(random_network(41, 600, random), {Engine::paper, 1 << 20})), LimitError);
  EXPECT_TRUE(analyze(generate_exact(9), {Engine::paper}).exact());  // It recovers.
}

TEST(Analysis, CounterexamplesExistJustWhenTheDistanceIsPassed) {
  Random random(11);
  for (int trial = 0; trial < 200; ++trial) {
    const Network net = random_network(2 + random.below(16), 60, random);
    const int distance = analyze(net).distance();
    ASSERT_TRUE(counterexamples(net, distance, 8, plenty, random).value().empty());
    if (distance == 0) continue;
    const std::vector<Bits> found = counterexamples(net, distance - 1, 8, plenty, random).value();
    ASSERT_FALSE(found.empty());
    for (const Bits input : found) {
      std::vector<int> values(net.inputs());
      for (int i = 0; i < net.inputs(); ++i) values[i] = has_bit(input, i) ? 1 : 0;
      ASSERT_NE(evaluate(net, values) == 1, weight_of(input) > net.inputs() - net.rank());
    }
  }
}

TEST(Analysis, EveryEngineCanBeCancelled) {
  const std::atomic<bool> stop = true;
  for (const auto& [engine, inputs] : {std::pair{Engine::automatic, 81},
                                       {Engine::paper, 45},
                                       {Engine::exhaustive, 35},
                                       {Engine::permutations, 11},
                                       {Engine::sample, 81}}) {
    if (engine == Engine::paper && !PaperEngine::is_available()) continue;
    Random random(1);
    PairList list{.wires = inputs, .output = inputs / 2};
    while (std::ssize(list.pairs) < 20 * inputs) {
      const int low = random.below(inputs - 1);
      list.pairs.push_back({low, low + 1 + random.below(inputs - 1 - low)});
    }
    const Network net = to_network(list, std::nullopt);
    EXPECT_THROW(static_cast<void>(analyze(net, {.engine = engine, .interrupt = &stop})), Cancelled);
    EXPECT_THROW(static_cast<void>(analyze(net, {.engine = engine, .seconds = 0.2})), Cancelled);
    std::atomic<bool> told = false;
    const AnalysisParams until_told{.engine = engine, .interrupt = &told, .on_progress = [&](double) { told = true; }};
    EXPECT_THROW(static_cast<void>(analyze(net, until_told)), Cancelled);
    EXPECT_TRUE(told);
  }
}

}  // namespace
}  // namespace axmed::test
