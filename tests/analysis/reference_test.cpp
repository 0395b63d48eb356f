/// Against other people's networks and figures.
#include <algorithm>
#include <fstream>
#include <sstream>

#include "axmed/analysis.hpp"
#include "axmed/catalog.hpp"
#include "axmed/io.hpp"
#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

struct Row {
  std::string name;
  int inputs = 0, size = 0, cas = 0, registers = 0, latency = 0, d_left = 0, d_right = 0;
  double area = 0, power = 0, q = 0, h0 = 0;
};

class AnalysisOfReferences : public testing::Test {
 protected:
  void SetUp() override {
    if (data.empty()) GTEST_SKIP() << "no reference data";
    std::ifstream file(data / "axmed/published.csv");
    std::string line;
    std::getline(file, line);
    while (std::getline(file, line)) {
      std::ranges::replace(line, ',', ' ');
      Row& r = rows.emplace_back();
      std::istringstream(line) >> r.name >> r.inputs >> r.size >> r.cas >> r.registers >> r.latency >> r.area >>
          r.power >> r.q >> r.d_left >> r.d_right >> r.h0;
    }
    ASSERT_EQ(rows.size(), 42);
  }

  std::filesystem::path data = reference_data();
  std::vector<Row> rows;
};

TEST_F(AnalysisOfReferences, PublishedFiguresAreReproduced) {
  for (const Row& row : rows) {
    SCOPED_TRACE(row.name);
    const Network net = read_network(data / "axmed" / (row.name + ".cha")).network;
    const Cost cost = cost_of(net);
    const RankDistribution quality = analyze(net);
    EXPECT_EQ(cost.published, row.size);
    EXPECT_EQ(cost.cas, row.cas);
    EXPECT_EQ(cost.registers, row.registers);
    EXPECT_EQ(cost.latency, row.latency);
    EXPECT_NEAR(quality.q, row.q, 1e-9);
    EXPECT_NEAR(quality.h0, row.h0, 1e-9);
    EXPECT_EQ(quality.d_left, row.d_left);
    EXPECT_EQ(quality.d_right, row.d_right);
    EXPECT_TRUE(analyze(net, {second_engine(net)}).ones == quality.ones);
  }
}

TEST_F(AnalysisOfReferences, TheCatalogueMatchesEveryPublishedCircuitAndBeatsMost) {
  int large = 0;
  int beaten = 0;
  for (const Row& row : rows) {
    const double q = analyze(read_network(data / "axmed" / (row.name + ".cha")).network).q;
    const CatalogEntry& best =
        *catalog_matches(generate_exact(row.inputs), {.max_cost = row.size, .model = CostModel::published}).at(0);
    const auto size = cost_of(best.network).published;
    EXPECT_LE(size, row.size) << row.name;
    EXPECT_LE(best.q, q + 1e-12) << row.name;
    large += row.inputs > 9 ? 1 : 0;
    beaten += row.inputs > 9 && (size < row.size || best.q < q - 1e-12) ? 1 : 0;
  }
  EXPECT_GE(10 * beaten, 9 * large);
}

TEST_F(AnalysisOfReferences, RecordNetworksAreExact) {
  int odd = 0;
  for (const auto& entry : std::filesystem::directory_iterator(data / "sorterhunter")) {
    if (entry.path().extension() != ".json" || entry.path().stem() == "Median_10_22_8") continue;
    EXPECT_TRUE(analyze(read_network(entry.path()).network).exact()) << entry.path();
    ++odd;
  }
  EXPECT_EQ(odd, 10);
  const auto even = data / "sorterhunter/Median_10_22_8.json";
  EXPECT_FALSE(analyze(read_network(even, {.rank = 5}).network).exact());
  EXPECT_TRUE(analyze(read_network(even, {.rank = 6, .order_middle = true}).network).exact());
}

TEST_F(AnalysisOfReferences, TheCopiedShaderIsNotAMedian) {
  if (!std::filesystem::exists(data / "wild")) GTEST_SKIP() << "no medians from public software";
  const Network net = read_network(data / "wild/mcguire_25.json").network;
  const RankDistribution quality = analyze(net);
  EXPECT_NEAR(quality.q, 0.286681, 1e-6);
  EXPECT_EQ(evaluate(net, quality.witness_left), 11);
  EXPECT_EQ(evaluate(net, quality.witness_right), 14);
  for (const char* name : {"devillard_25.json", "opencv_25.json", "siril_9.json"}) {
    EXPECT_TRUE(analyze(read_network(data / "wild" / name).network).exact()) << name;
  }
}

}  // namespace
}  // namespace axmed::test
