/// Clamps and footprints, against sorting.
#include <algorithm>
#include <numeric>

#include "axmed/design.hpp"
#include "axmed/io.hpp"
#include "helpers/helpers.hpp"
#include "network/footprint.hpp"

namespace axmed::test {
namespace {

Footprint random_footprint(Random& random) {
  const Window window{1 + 2 * random.below(3), 3 + 2 * random.below(2)};
  std::vector<int> places;
  for (int place = 0; place < window.width * window.height; ++place) {
    if (place < 3 || place == window.width * window.height / 2 || random.below(3) != 0) places.push_back(place);
  }
  return {window, places};
}

TEST(NetworkDefects, AClampHoldsItsCentreAndIsRecognised) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const Footprint footprint = random_footprint(random);
    const int k = 1 + random.below((footprint.size() - 1) / 2);
    const Network net = design_clamp(footprint, k, {}, footprint.size() < 10 ? 20'000 : 0, trial);
    EXPECT_EQ(clamp_of(net, analyze(net)), k) << footprint.text();
    std::vector<int> values(footprint.size());
    for (int turn = 0; turn < 50; ++turn) {
      for (int& value : values) value = random.below(30);
      std::vector<int> others = values;
      const int centre = centre_of(footprint).value_or(0);
      others.erase(others.begin() + centre);
      std::ranges::sort(others);
      ASSERT_EQ(evaluate(net, values), std::clamp(values[centre], others[k - 1], others[others.size() - k]))
          << footprint.text();
    }
  }
  EXPECT_EQ(cost_of(generate_clamp(Window{3, 3}, 1)).cas, 9);
  EXPECT_LT(cost_of(design_clamp(Window{3, 3}, 2, {}, 300'000)).area, cost_of(generate_clamp(Window{3, 3}, 2)).area);
}

TEST(NetworkDefects, AClampOfAnotherPixelOrWithAFaultIsNone) {
  const Network clamp = generate_clamp(Window{3, 3}, 2).unrolled();
  std::vector<Node> nodes = clamp.nodes();
  for (Node& node : nodes) {
    for (Signal* read : {&node.a, &node.b}) *read = *read == 4 ? 0 : *read == 0 ? 4 : *read;
  }
  const Network moved(9, nodes, clamp.output());
  EXPECT_TRUE(analyze(moved).ones == analyze(clamp).ones);
  EXPECT_EQ(clamp_of(moved, analyze(moved)), std::nullopt);
  for (int i = 0; i < clamp.size(); ++i) {
    nodes = clamp.nodes();
    nodes[i].b = nodes[i].a;
    const Network faulty(9, nodes, clamp.output());
    const RankDistribution quality = analyze(faulty);
    EXPECT_EQ(clamp_of(faulty, quality) == 2, quality.ones == analyze(clamp).ones) << i;
  }
}

TEST(NetworkDefects, AFootprintIsExactSearchedAndStored) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const Footprint footprint = random_footprint(random);
    const Network exact = generate_exact(footprint, 1 + random.below(footprint.size()));
    const SearchResult found =
        design(exact, {.max_distance = trial % 2}, {.budget = {.evaluations = 3000}, .threads = 1});
    EXPECT_TRUE(analyze(exact).exact() && found.reached) << footprint.text();
    EXPECT_EQ(found.best.network.footprint(), footprint);
    const std::string text = to_text(found.best.network, Format::json);
    EXPECT_EQ(parse_network(text, "text").network, found.best.network);
    EXPECT_TRUE(contains(text, footprint.has_gaps() ? "\"version\": 2" : "\"version\": 1"));
  }
  EXPECT_LT(cost_of(generate_exact(Footprint::parse("disc:3"))).cas, cost_of(generate_exact(29)).cas);
}

TEST(NetworkDefects, WhatMakesNoSenseIsNamed) {
  const auto fault = [](const char* text, int k) {
    return error_of([&] { static_cast<void>(generate_clamp(Footprint::parse(text), k)); });
  };
  for (const auto& [text, words] : {std::pair{"disc:", "radius"},
                                    {"disc:1.5", "radius"},
                                    {"cross:-1", "radius"},
                                    {"ring:2", "expected"},
                                    {"", "expected"},
                                    {"010/11/010", "row 2"},
                                    {"111/", "row 2"},
                                    {"000", "at least one"},
                                    {"/", "at least one"},
                                    {"disc:7", "149"},
                                    {"11/11", "no centre"},
                                    {"101", "no centre"}})
    EXPECT_TRUE(contains(fault(text, 1), words)) << text;
  EXPECT_TRUE(contains(fault("cross:1", 3), "half of the 4 neighbours"));
  const Network cross = generate_exact(Footprint::parse("cross:1"));
  EXPECT_TRUE(contains(error_of([&] { static_cast<void>(to_text(cross, Format::cha)); }), "footprint"));
  std::string text = to_text(cross, Format::json);
  text.replace(text.find("010/111/010"), 11, "101/010/101");
  EXPECT_TRUE(contains(error_of([&] { static_cast<void>(parse_network(text, "n.json")); }), "in a gap"));
}

}  // namespace
}  // namespace axmed::test
