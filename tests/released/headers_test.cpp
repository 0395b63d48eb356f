/// The first promise: a program written on the headers of 879a0f4 still compiles and works. Add to this file, but never
/// change it to suit the library. It takes results apart and fills parameters by position, as such a program may.
#include <gtest/gtest.h>

#include "axmed/analysis.hpp"
#include "axmed/catalog.hpp"
#include "axmed/cost.hpp"
#include "axmed/design.hpp"
#include "axmed/error.hpp"
#include "axmed/export.hpp"
#include "axmed/image.hpp"
#include "axmed/io.hpp"
#include "axmed/network.hpp"
#include "axmed/synthesis.hpp"
#include "support/tools.hpp"

namespace {

TEST(Released, NetworksAreReadAnalysedAndCosted) {
  const axmed::ReadOptions options{2, axmed::Format::source, 3, 1, false, false, std::pair{1, 1}, {"s"}, {"log"}};
  const auto [net, assumptions] = axmed::parse_network("s(0,1); log(); s(1,2); s(0,1);", "text", options);
  EXPECT_EQ(net, axmed::Network(3, {{0, 1}, {4, 2}, {3, 5}}, 8));
  EXPECT_FALSE(assumptions.empty());
  EXPECT_EQ(axmed::evaluate(net, std::vector{9, 1, 5}), 5);
  const axmed::RankDistribution quality = axmed::analyze(net, {axmed::Engine::exhaustive, 1 << 20, 10, 1});
  EXPECT_EQ(axmed::to_decimal(quality.ones[2]), "3");
  EXPECT_EQ(axmed::guarantee(quality), "For every input, ties included, the output is exactly the median of 3.");
  const auto [cas, ops, registers, latency, published, area] = axmed::cost_of(net, {1, 10, 100});
  EXPECT_EQ((std::array<double, 6>{1.0 * cas, 1.0 * ops, static_cast<double>(registers), 1.0 * latency,
                                   static_cast<double>(published), area}),
            (std::array<double, 6>{3, 4, 5, 3, 704, 634}));
  EXPECT_EQ(axmed::median_of_medians({net, net}).inputs(), 9);
  EXPECT_THROW(static_cast<void>(axmed::read_network("no such file")), axmed::InputError);
}

TEST(Released, TheSearchAndTheCatalogueWork) {
  const axmed::Goal goal{std::nullopt, std::nullopt, 1, std::nullopt, axmed::CostModel::cas, {}};
  const axmed::Network start = axmed::generate_exact(9);
  const axmed::SearchParams params{axmed::Method::fast, {30, 20'000}, 1, 1, true, {}, {4, 2, 0.05}, {}, nullptr};
  const auto [best, reached, stats, stop] = axmed::design(start, goal, params);
  const auto& [network, quality, cost] = best;
  EXPECT_TRUE(reached && stop == axmed::StopReason::budget && stats.evaluations == 20'000);
  EXPECT_TRUE(quality.distance() == 1 && cost.cas == network.size() && cost.cas < start.size());
  const auto& [name, entry, q, distance, found_by] = *axmed::catalog_matches(start, goal).at(0);
  EXPECT_EQ(axmed::catalog_entry(name).network, entry);
  EXPECT_TRUE(q > 0 && distance == 1 && !found_by.empty());
}

TEST(Released, CircuitsAreExportedAndMeasured) {
  const axmed::Network net = axmed::generate_exact(3);
  const axmed::ExportParams params{axmed::ExportFormat::verilog,
                                   "mine",
                                   axmed::analyze(net),
                                   "",
                                   4,
                                   true,
                                   true,
                                   true,
                                   2,
                                   true,
                                   std::nullopt,
                                   64,
                                   48,
                                   false,
                                   axmed::ValueType::uint8};
  const std::string text = axmed::export_network(net, params);
  for (const char* part : {"module mine", "WIDTH = 4", "Proved", "Latency: 2", "in_valid", "out_data"}) {
    EXPECT_NE(text.find(part), std::string::npos) << part;
  }
  EXPECT_NE(axmed::export_testbench(net, params, "mine.h").find("module mine_tb"), std::string::npos);
  const char* cells = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
  if (!std::filesystem::exists(cells)) cells = AXMED_SOURCE_DIR "/src/synthesis/generic.lib";
  const auto [area, period_ns, power_mw] = axmed::synthesize_asic(net, cells, {}, axmed::default_activity);
  const auto [mux, comparator, reg] = axmed::calibrate(cells, 2);
  EXPECT_TRUE(area > 0 && period_ns > 0 && power_mw > 0 && mux > 0 && comparator > 0 && reg > 0);
  if (!axmed::is_installed({"nextpnr-ice40"})) GTEST_SKIP() << "nextpnr-ice40 is not installed";
  const auto [luts, flip_flops, block_rams, fmax_mhz] = axmed::synthesize_ice40(net);
  EXPECT_TRUE(luts > 0 && flip_flops == 48 && block_rams == 0 && fmax_mhz > 0);
}

TEST(Released, ImagesAreFiltered) {
  const axmed::Image image{3, 1, {axmed::SampleType::uint8, 1, false}, {1, 9, 2}, 0};
  const axmed::FilterParams params{axmed::Window{3, 1}, axmed::Border::constant, 5, 1};
  EXPECT_EQ(axmed::filter(axmed::generate_exact(3), image, params).data, (std::vector<unsigned char>{5, 2, 5}));
}

}  // namespace
