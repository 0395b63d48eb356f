/// The first promise, for what 233f0aa and 921768b added to the headers. The rules of headers_test.cpp hold here too.
#include <gtest/gtest.h>

#include "axmed/build.hpp"
#include "axmed/check.hpp"
#include "axmed/json.hpp"
#include "axmed/study.hpp"
#include "axmed/words.hpp"

namespace {

constexpr auto none = std::nullopt;

TEST(Released, ADesignIsChecked) {
  const axmed::CheckParams params{{AXMED_SOURCE_DIR "/tests/check/medians/three_sorters.v"}, 9, 5, 60, 1, nullptr, {}};
  const axmed::CheckResult result = axmed::check_hardware(params, {"", {}, {}, "", {}, false, {}});
  EXPECT_TRUE(result.proved && result.exact() == true && result.inputs == 9 && !result.counterexample);
  EXPECT_NE(axmed::to_json(result).find("\"verdict\""), std::string::npos);
}

TEST(Released, AClampIsBuiltForAClock) {
  const axmed::Target target{axmed::Device::cells, {}, {}, 0.2, nullptr, {}, {}, {}, false, false, 2.5};
  // clang-format off
  const axmed::BuildParams params{
      0, none, none, axmed::period_ns_of("20MHz"), none, none, {axmed::ExportFormat::verilog, "mine", none, "", 2}, target,
      {}, false, false, 1, {}, "mine.v", axmed::Minimize::area, none, {}, none, axmed::Footprint::parse("cross:1"), 1,
      true, true};
  // clang-format on
  const axmed::BuildResult result = axmed::build(params);
  ASSERT_TRUE(result.chosen && result.exported.circuit_proved);
  EXPECT_EQ(axmed::spelt<axmed::Device>(axmed::spelling(result.device)), axmed::Device::cells);
  EXPECT_EQ(result.candidates[result.chosen.value_or(0)].network.inputs(), 5);
}

TEST(Released, ACoreTakesEveryMemberByPosition) {
  // clang-format off
  const axmed::ExportParams params{
      axmed::ExportFormat::stream, "mine", none, "", 10, false, false, false, 1, true, none, 64, 48, false,
      axmed::ValueType::uint8, axmed::Architecture::nodes, true, false, false, false, "A remark.", 2, 1, true,
      axmed::Border::constant, 7, true, false, none, false, false, 9, none, 30, false, false, true, 1, true, true};
  // clang-format on
  const axmed::Exported core =
      axmed::export_proved(axmed::generate_exact(axmed::Window{3, 3}), params, {true, "", {}, false});
  for (const char* part : {"A remark.", "bypass", "s_axis_tlast", "module mine_memory"}) {
    EXPECT_NE(core.code.find(part), std::string::npos) << part;
  }
  EXPECT_FALSE(core.testbench.empty());
}

TEST(Released, AnyRankIsFilteredUnderAThreshold) {
  const axmed::FilterParams params{none, axmed::Border::wrap, 0, 1, axmed::Nans::keep, none, none, none, 3, false, none,
                                   {}};
  const axmed::Filter filter(axmed::RankWindow{axmed::Window{3, 1}, 1, {}}, {axmed::SampleType::uint8, 1, false},
                             params);
  const std::array<unsigned char, 3> in{1, 9, 2};
  std::array<unsigned char, 3> out{};
  filter.apply(in.data(), 3, out.data(), 3, 3, 1);
  EXPECT_EQ(out, (std::array<unsigned char, 3>{1, 1, 2}));
}

}  // namespace
