#include <algorithm>

#include "axmed/analysis.hpp"
#include "axmed/cost.hpp"
#include "helpers/helpers.hpp"
#include "network/pair_list.hpp"
#include "network/schedule.hpp"
#include "network/sharing.hpp"
#include "network/sliding.hpp"

namespace axmed::test {
namespace {

Network median3() { return {3, {{0, 1}, {4, 2}, {3, 5}}, 8}; }

void expect_selects(const Network& net, Random& random) {
  for (const int bound : {2, 5, 1000}) {
    std::vector<int> values = random_values(net.inputs(), bound, random);
    const int result = evaluate(net, values);
    std::ranges::sort(values);
    ASSERT_EQ(result, values[net.rank() - 1]) << net.inputs() << " inputs, rank " << net.rank();
  }
}

TEST(Network, RefusesBadGraphs) {
  EXPECT_TRUE(contains(error_of([] { Network(3, {{0, 3}}, 3); }), "earlier signals"));
  EXPECT_TRUE(contains(error_of([] { Network(3, {}, 3); }), "output is signal 3"));
  EXPECT_TRUE(contains(error_of([] { Network(4, {}, 0); }), "`rank`"));
  EXPECT_TRUE(contains(error_of([] { Network(3, {}, 0, 4); }), "rank 4"));
  EXPECT_TRUE(contains(error_of([] { Network(128, {}, 0, 1); }), "127"));
  EXPECT_TRUE(contains(error_of([] { Network(Sliding{{3, 1}, {{{0, 0}, {0, 2}}}, {1, 1}}); }), "outside the window"));
}

TEST(Network, CostsOfAMedianOfThree) {
  const Cost cost = cost_of(median3());
  EXPECT_EQ(cost.cas, 3);
  EXPECT_EQ(cost.ops, 4);
  EXPECT_EQ(cost.registers, 5);
  EXPECT_EQ(cost.latency, 3);
  EXPECT_EQ(cost.published, 128 * 3 + 64 * 5);
  EXPECT_NEAR(cost.area, 41.30 * 4 + 60.54 * 3 + 63.82 * 6, 1e-9);
  EXPECT_EQ(cost_of(median3(), {1, 10, 100}).in(CostModel::area), 4 + 30 + 600);
}

TEST(Network, ReadersShareRegistersAndDeadNodesAreFree) {
  // Input 2 is read at stages 2 and 3, and the last node reaches nothing.
  const Cost cost = cost_of({3, {{0, 1}, {3, 2}, {5, 2}, {0, 2}}, 8});
  EXPECT_EQ(cost.cas, 3);
  EXPECT_EQ(cost.registers, 2 + 1 + 1);
  EXPECT_EQ(cost_of({3, {}, 1}).latency, 0);
}

TEST(Network, PipeliningSetsTheLatency) {
  const Network net = generate_exact(9);
  const int levels = cost_of(net).latency;
  EXPECT_EQ(schedule(net, 0).latency, 0);
  EXPECT_EQ(std::ranges::max(schedule(net, 0).registers), 0);
  EXPECT_EQ(schedule(net, 3).latency, (levels + 2) / 3);
}

TEST(Network, GeneratedNetworksSelectTheirRank) {
  Random random(1);
  for (int n = 1; n <= 127; n += n < 30 ? 1 : 7) {
    for (int rank = 1; rank <= n; rank += n < 14 ? 1 : n / 3) {
      const Network net = generate_exact(n, rank);
      expect_selects(net, random);
      EXPECT_TRUE(analyze(net).exact()) << n << " " << rank;
    }
  }
}

TEST(Network, MedianOfMediansIsTheMedianOfTheMedians) {
  const Network net = median_of_medians({generate_exact(5), median3()});
  Random random(2);
  for (int i = 0; i < 100; ++i) {
    std::vector<int> values = random_values(15, 50, random);
    const int result = evaluate(net, values);
    for (int first = 0; first < 15; first += 5) std::sort(values.begin() + first, values.begin() + first + 5);
    std::vector<int> medians{values[2], values[7], values[12]};
    std::ranges::sort(medians);
    ASSERT_EQ(result, medians[1]);
  }
  EXPECT_TRUE(contains(error_of([] { static_cast<void>(median_of_medians(std::vector(5, median3()))); }), "127"));
}

TEST(Network, PruningAndPairListsKeepTheFunction) {
  Random random(3);
  int lists = 0;
  for (int i = 0; i < 500; ++i) {
    const Network net = random_network(2 + random.below(12), random.below(12), random);
    const std::vector<int> values = random_values(net.inputs(), 100, random);
    const Network active = net.pruned();
    ASSERT_EQ(evaluate(active, values), evaluate(net, values));
    if (first_fan_out(active)) continue;
    ++lists;
    ASSERT_EQ(evaluate(to_network(to_pair_list(active), net.rank()), values), evaluate(net, values));
  }
  EXPECT_GT(lists, 100);
}

TEST(NetworkSliding, UnrollingMatchesRunningItClockByClock) {
  Random random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const Window window{1 + random.below(6), 1 + random.below(5)};
    const Network net = random_sliding(window, random.below(30), random);
    const Sliding& graph = *net.sliding();
    const std::vector<int> pixels = random_values(net.inputs(), 100, random);
    std::vector<std::vector<int>> history;
    const auto read = [&](Tap tap) {
      return tap.delay < std::ssize(history) ? history.rbegin()[tap.delay][tap.signal] : -1;
    };
    for (int x = 0; x < window.width; ++x) {
      history.emplace_back();
      for (int y = 0; y < window.height; ++y) history.back().push_back(pixels[y * window.width + x]);
      for (const auto& [a, b] : graph.nodes)
        history.back().insert(history.back().end(), {std::min(read(a), read(b)), std::max(read(a), read(b))});
    }
    ASSERT_EQ(evaluate(net, pixels), read(graph.output)) << "trial " << trial;
    ASSERT_EQ(evaluate(net.pruned(), pixels), read(graph.output));
    ASSERT_EQ(evaluate(net.unrolled().on_window(window), pixels), read(graph.output));
  }
}

TEST(NetworkSliding, EveryWayToShareIsExactAndIsRecognised) {
  Random random(5);
  for (const Window window : {Window{3, 3}, {5, 5}, {7, 3}, {4, 2}, {1, 5}, {9, 9}, {49, 1}}) {
    const int rank = (window.width * window.height + 1) / 2;
    for (const Sharing& sharing : ways_to_share(window)) {
      const Sliding graph = to_sliding(window, sharing, merging_network(window, sharing, rank, random.coin()));
      expect_selects(Network(graph, rank), random);
      const auto pairs = to_tiered_pairs(window, graph, sharing);
      ASSERT_TRUE(pairs);
      expect_selects(Network(to_sliding(window, sharing, *pairs), rank), random);
    }
    EXPECT_TRUE(analyze(generate_exact(window, rank)).exact());
  }
}

TEST(NetworkSliding, WindowRegistersAreSharedWithThePipeline) {
  // The newest input waits one stage, in the first of the two registers that hold the window anyway.
  const Cost cost = cost_of(median3().on_window({3, 1}));
  EXPECT_EQ(cost.cas, 3);
  EXPECT_EQ(cost.registers, cost_of(median3()).registers + 2 - 1);
  EXPECT_EQ(cost_of(generate_exact(Window{3, 3})).cas < cost_of(generate_exact(9)).cas, true);
}

}  // namespace
}  // namespace axmed::test
