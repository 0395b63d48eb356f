#include "axmed/design.hpp"

#include <algorithm>

#include "helpers/helpers.hpp"
#include "search/front.hpp"
#include "search/sweep.hpp"
#include "support/files.hpp"
#include "support/vectors.hpp"

namespace axmed::test {
namespace {

constexpr CostModel published = CostModel::published;

SearchParams counted(std::uint64_t evaluations, int threads = 1) {
  return {.budget = {.evaluations = evaluations}, .threads = threads};
}

/// The goal is reached, by figures that an engine apart from the search's own confirms.
Design reached(const Network& start, const Goal& goal, const SearchParams& params) {
  const SearchResult result = design(start, goal, params);
  const auto& [net, quality, cost] = result.best;
  EXPECT_TRUE(result.reached);
  EXPECT_TRUE(analyze(net, {second_engine(net)}).ones == quality.ones);
  EXPECT_LE(cost_of(net, goal.technology).in(goal.model), goal.max_cost.value_or(1e9));
  EXPECT_LE(quality.q, goal.max_q.value_or(1e9));
  EXPECT_LE(quality.distance(), goal.max_distance.value_or(127));
  EXPECT_LE(cost.latency, goal.max_latency.value_or(1000));
  return result.best;
}

TEST(Search, QualityIsPinned) {
  EXPECT_LE(reached(generate_exact(9), {.max_cost = 3648, .model = published}, counted(400'000)).quality.q, 0.127);
  EXPECT_LE(reached(generate_exact(9), {.max_distance = 0, .model = published}, counted(400'000)).cost.published, 4608);
  EXPECT_LE(reached(generate_exact(25), {.max_cost = 18880, .model = published}, counted(700'000)).quality.q, 0.03);
  EXPECT_LE(
      reached(generate_exact(Window{3, 3}), {.max_distance = 0, .model = CostModel::cas}, counted(100'000)).cost.cas,
      13);
}

TEST(Search, EveryGoalAndLimitIsKept) {
  const Network start = generate_exact(11);
  const Cost before = cost_of(start);
  EXPECT_LT(reached(start, {.max_q = 0.5}, counted(60'000)).cost.area, 0.7 * before.area);
  EXPECT_LT(reached(start, {.max_distance = 1, .model = CostModel::ops}, counted(60'000)).cost.ops, before.ops - 8);
  EXPECT_LT(reached(start, {.max_cost = 4500, .max_distance = 2}, counted(60'000)).quality.q, 0.6);
  EXPECT_LT(reached(start, {.max_cost = 20, .max_latency = 5, .model = CostModel::cas}, counted(60'000)).quality.q,
            1.2);
  EXPECT_EQ(reached(generate_exact(10, 3), {.max_q = 0}, counted(30'000)).network.rank(), 3);
  EXPECT_LT(reached(generate_exact(Window{5, 3}), {.max_cost = 16, .model = CostModel::cas}, counted(60'000)).quality.q,
            1.5);
}

/// A search returns its start or a construction if it finds nothing, and some goals are kept by those alone.
TEST(Search, EvaluationsImproveOnTheConstructions) {
  const auto gains = [](const Network& start, const Goal& goal) {
    const Design without = design(start, goal, counted(1)).best;
    const Design with = reached(start, goal, counted(60'000));
    EXPECT_EQ(with.network.rank(), start.rank());
    return goal.max_cost ? with.quality.q < without.quality.q : with.cost.area < without.cost.area;
  };
  EXPECT_TRUE(gains(generate_exact(11), {.max_cost = 10, .model = CostModel::cas}));
  EXPECT_TRUE(gains(generate_exact(11), {.max_cost = 9000, .max_latency = 4}));
  EXPECT_TRUE(gains(generate_exact(10, 3), {.max_q = 0}));
}

TEST(Search, TheLeastNetworkIsABareWire) {
  EXPECT_EQ(reached(generate_exact(11), {.max_cost = 0, .model = CostModel::cas}, counted(1000)).cost.cas, 0);
  EXPECT_EQ(reached(generate_exact(11), {.max_latency = 3}, counted(1000)).cost.cas, 0);
  EXPECT_EQ(reached(generate_exact(1), {.max_q = 1}, counted(1000)).cost.cas, 0);
}

TEST(Search, ThePipelineThatIsAskedForIsWhatIsMinimised) {
  const Network start = generate_exact(Window{5, 5});
  const Design each_level = reached(start, {.max_q = 0.5}, counted(400'000));
  const SearchResult few = design(start, {.max_q = 0.5, .pipeline = 4}, counted(400'000));
  EXPECT_EQ(few.best.cost.area, pipelined_cost(few.best.network, 4).area);
  EXPECT_LT(few.best.cost.area, pipelined_cost(each_level.network, 4).area);
}

TEST(Search, LargeNetworksStayProvable) {
  for (const int inputs : {53, 69}) {  // One starts from a grid, and the other is too large for that.
    const SearchResult result = design(generate_exact(inputs), {.max_distance = 0}, counted(400'000));
    EXPECT_TRUE(result.best.quality.exact()) << inputs;
    EXPECT_LT(result.best.cost.area, cost_of(generate_exact(inputs)).area) << inputs;
  }
}

TEST(Search, AStartWithFanOutIsImproved) {
  // The median of three as max(min(a,b), min(b,c), min(a,c)).
  const Network three(3, {{0, 1}, {1, 2}, {0, 2}, {3, 5}, {10, 7}}, 12);
  SearchParams params = counted(100'000);
  params.own_starts = false;
  EXPECT_LE(reached(median_of_medians({three, three}), {.max_distance = 1, .model = CostModel::cas}, params).cost.cas,
            14);
}

TEST(Search, AnImpossibleGoalGivesTheClosestNetwork) {
  const SearchResult result =
      design(generate_exact(9), {.max_cost = 10, .max_distance = 0, .model = CostModel::cas}, counted(20'000));
  EXPECT_FALSE(result.reached);
  EXPECT_TRUE(result.best.quality.exact());
  EXPECT_THROW(static_cast<void>(design(generate_exact(9), {})), InputError);
  EXPECT_THROW(static_cast<void>(design(generate_exact(9), {.max_q = -1})), InputError);
}

TEST(Search, TheSameSeedAndThreadsGiveTheSameNetworkOnEveryInstructionSet) {
  const auto find = [](std::uint64_t seed) {
    SearchParams params = counted(40'001, 3);
    params.seed = seed;
    params.on_progress = [](double, const SearchStats&, const Design&) {};
    const SearchResult result = design(generate_exact(21), {.max_cost = 11000}, params);
    EXPECT_EQ(result.stats.evaluations, 40'001);
    return result.best.network;
  };
  const Network expected = find(5);
  EXPECT_NE(find(6), expected);
  for (const Vectors most : {Vectors::baseline, Vectors::sse4, Vectors::avx2, Vectors::avx512}) {
    limit_vectors(most);
    EXPECT_EQ(find(5), expected) << static_cast<int>(most);
  }
}

TEST(Search, AnInterruptEndsAllThreadsWithTheBestSoFar) {
  std::atomic<bool> stop = false;
  SearchParams params{.budget = {.seconds = 1e6}, .threads = 2, .interrupt = &stop};
  params.on_progress = [&](double, const SearchStats& stats, const Design&) { stop = stats.evaluations > 20'000; };
  const SearchResult result = design(generate_exact(15), {.max_q = 1}, params);
  EXPECT_EQ(result.stop, StopReason::interrupted);
  EXPECT_LT(result.best.cost.area, cost_of(generate_exact(15)).area);
}

TEST(Search, CgpReachesItsWindowAndLowersQWithinIt) {
  for (const Engine engine : {Engine::automatic, second_engine(generate_exact(9))}) {
    SearchParams params = counted(20'000);
    params.method = Method::cgp;
    params.cgp = {.epsilon = 0.1, .engine = engine};
    std::optional<double> first_q;
    params.on_progress = [&](double, const SearchStats&, const Design& best) {
      if (!first_q && best.cost.published <= 3000) first_q = best.quality.q;
    };
    const Design best = reached(generate_exact(9), {.max_cost = 3000, .model = published}, params);
    EXPECT_GE(best.cost.published, 3000 / 1.1 * 0.9);
    EXPECT_LT(best.quality.q, first_q.value());
  }
}

TEST(SearchSweep, ShardsAndThreadsFindWhatOneProcessFinds) {
  const ScratchFolder folder;
  const SweepPlan plan{.settings = {{"--inputs", "7"}}, .top_cost = 3500, .points = 4, .repeats = 2, .distances = 1};
  std::atomic<int> searches = 0;
  SweepParams params{.search = [&](const SweepRun& run) {
    ++searches;
    SearchParams each = counted(3000);
    each.seed = run.seed;
    return design(generate_exact(7), run.goal, each);
  }};
  EXPECT_EQ(sweep(folder / "one", plan, params).finished, 10);
  params.threads = 2;
  for (params.shards = 3; params.shard < 3; ++params.shard) sweep(folder / "three", plan, params);
  ASSERT_EQ(networks_in(folder / "three").size(), 10);
  for (const auto& path : networks_in(folder / "one"))
    EXPECT_EQ(read_file(path), read_file(folder / "three" / path.filename()));

  std::filesystem::remove(networks_in(folder / "one")[3]);
  params.shard = 0;
  params.shards = 1;
  sweep(folder / "one", plan, params);
  EXPECT_EQ(searches, 21);
  EXPECT_TRUE(contains(error_of([&] {
                         sweep(folder / "one", {.settings = {{"--inputs", "9"}}}, params);
                       }),
                       "`inputs` was 7"));
}

TEST(SearchSweep, TheFrontHasJustTheUnbeatenPoints) {
  Random random(1);
  std::vector<NamedDesign> all;
  for (int i = 0; i < 200; ++i) {
    const Network net = random_network(7, random.below(25), random).with_rank(4);
    all.push_back({"", "", {net, analyze(net), cost_of(net)}});
  }
  const std::vector<NamedDesign> front = pareto_front(all, CostModel::cas, FrontOf::q);
  const auto covers = [](const NamedDesign& a, const NamedDesign& b) {
    return a.design.cost.cas <= b.design.cost.cas && a.design.quality.q <= b.design.quality.q;
  };
  ASSERT_GT(front.size(), 2);
  for (const NamedDesign& named : all)
    EXPECT_TRUE(std::ranges::any_of(front, [&](const auto& kept) { return covers(kept, named); }));
  for (const NamedDesign& named : front)
    EXPECT_EQ(std::ranges::count_if(front, [&](const auto& kept) { return covers(kept, named); }), 1);
}

}  // namespace
}  // namespace axmed::test
