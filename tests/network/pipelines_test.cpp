/// Retimed schedules, run clock by clock.
#include "helpers/helpers.hpp"
#include "network/retiming.hpp"
#include "network/sliding.hpp"

namespace axmed::test {
namespace {

/// The most comparators and multiplexers on a path without a register.
int longest_path(const Schedule& plan) {
  std::vector<int> steps(plan.inputs);
  int longest = 0;
  for (const Cell& cell : plan.cells) {
    const auto before = [&](Tap tap) { return tap.delay > 0 ? 0 : steps[tap.signal]; };
    const int compared = 1 + std::max(before(cell.a), before(cell.b));
    steps.insert(steps.end(), 2, cell.choice_delay > 0 ? 1 : compared + 1);
    longest = std::max({longest, compared, steps.back()});
  }
  return longest;
}

TEST(NetworkRetiming, TheFunctionAndTheDepthOfAStageAreKept) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network net = random_sliding({1 + random.below(5), 1 + random.below(4)}, 1 + random.below(30), random);
    const Sliding graph = circuit_of(net);
    const int levels = 1 + random.below(3);
    const Schedule plan = retimed({graph.window.height, graph.nodes, {graph.output}}, levels, seed % 2 == 1);
    ASSERT_LE(longest_path(plan), 2 * levels + seed % 2);

    std::vector<std::vector<int>> history;
    const auto at = [&](Tap tap, int later = 0) {
      EXPECT_TRUE(tap.delay >= 0 && tap.delay + later <= plan.registers[tap.signal]);
      const int clock = static_cast<int>(history.size()) - 1 - tap.delay - later;
      return clock < 0 ? 0 : history[clock][tap.signal];
    };
    for (int clock = 0; clock < 80; ++clock) {
      history.push_back(random_values(plan.inputs, 100, random));
      for (const Cell& cell : plan.cells) {
        const int a = at(cell.a, cell.choice_delay);
        const int b = at(cell.b, cell.choice_delay);
        history.back().insert(history.back().end(), {std::min(a, b), std::max(a, b)});
      }
    }
    std::vector<int> window(net.inputs());
    for (int row = 0; row < plan.inputs; ++row) {
      for (int delay = 0; delay < graph.window.width; ++delay)
        window[window_input(graph.window, row, delay)] = history[79 - plan.latency - delay][row];
    }
    ASSERT_EQ(at(plan.outputs[0]), evaluate(net, window));
  }
}

}  // namespace
}  // namespace axmed::test
