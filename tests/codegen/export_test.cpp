/// What needs no simulator. The Python tests beside this file run the generated code.
#include "axmed/export.hpp"

#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

constexpr std::array all_formats{ExportFormat::verilog, ExportFormat::vhdl, ExportFormat::vhdl_axmed, ExportFormat::c,
                                 ExportFormat::stream,  ExportFormat::svg,  ExportFormat::dot};

std::string refusal(const ExportParams& params) {
  return error_of([&] { static_cast<void>(export_network(generate_exact(9), params)); });
}

TEST(Codegen, BadNamesAreRefused) {
  for (const ExportFormat format : all_formats) {
    for (const char* name : {"9lives", "a b", "a;b", "a\nb", "é", "_x"})
      EXPECT_TRUE(contains(refusal({format, name}), "cannot be the name"));
  }
  for (const char* name : {"module", "logic", "clk", "min_3_d1"})
    EXPECT_TRUE(contains(refusal({ExportFormat::verilog, name}), "cannot be the name"));
  for (const char* name : {"ENTITY", "a__b", "a_", "ieee", "Integer"})
    EXPECT_TRUE(contains(refusal({ExportFormat::vhdl, name}), "cannot be the name"));
  for (const char* name : {"int", "class", "uint8_t", "main"})
    EXPECT_TRUE(contains(refusal({ExportFormat::c, name}), "cannot be the name"));
  EXPECT_TRUE(
      contains(export_network(generate_exact(3), {ExportFormat::c, "module"}), "uint8_t module(const uint8_t in[3])"));
}

TEST(Codegen, OptionsThatDoNotApplyAreRefused) {
  EXPECT_TRUE(contains(refusal({.width = 0}), "width"));
  EXPECT_TRUE(contains(refusal({.format = ExportFormat::c, .clock_enable = true}),
                       "`clock_enable` does not apply to the format c"));
  EXPECT_TRUE(contains(refusal({.format = ExportFormat::stream, .frame_width = 2}), "at least as large"));
  EXPECT_TRUE(contains(refusal({.format = ExportFormat::stream, .window = Window{5, 5}}), "25 pixels"));
}

TEST(Codegen, TheHeaderStatesTheProofAndTheCommandStaysOnItsLine) {
  Random random(1);
  for (const ExportFormat format : all_formats) {
    const Network net = random_sliding({3, 3}, 20, random);
    const ExportParams params{.format = format, .quality = analyze(net), .command = "axmed a\nb\r*/ ?\?/ <c> \\"};
    const std::string text = export_network(net, params);
    EXPECT_TRUE(contains(text, "Proved: For every input"));
    EXPECT_TRUE(
        contains(text, format == ExportFormat::svg ? "axmed a?b?/ ?/ &#60;c&#62; ?</desc>" : "axmed a?b?/ ?/ <c> ?\n"));
    if (format == ExportFormat::svg || format == ExportFormat::dot) continue;
    EXPECT_TRUE(contains(export_testbench(net, params), "The worst case"));
  }
  EXPECT_TRUE(contains(export_network(generate_exact(3)), "Nothing is proved"));
}

TEST(Codegen, TheHeaderStatesOnlyTheNetworksOwnFigures) {
  const Network exact = generate_exact(9);
  const Network near = median_of_medians({generate_exact(3), generate_exact(3)});
  for (const auto& [net, other] : {std::pair{exact, near}, {near, exact}}) {
    const ExportParams params{.quality = analyze(other)};
    EXPECT_THROW(static_cast<void>(export_network(net, params)), InputError);
    EXPECT_THROW(static_cast<void>(export_testbench(net, params)), InputError);
  }
  RankDistribution doctored = analyze(near);
  doctored.d_left = doctored.d_right = 0;
  EXPECT_TRUE(contains(export_network(near, {.quality = doctored}), "at most 1 rank below"));
  EXPECT_THROW(static_cast<void>(export_network(near, {.arch = Architecture::radix})), InputError);
}

TEST(Codegen, AnInnerSignalMakesWayForTheName) {
  const std::string text = export_network(generate_exact(9), {.name = "selected", .arch = Architecture::radix});
  EXPECT_TRUE(contains(text, "module selected #("));
  EXPECT_TRUE(contains(text, "assign out_data = selected_v2;"));
  EXPECT_TRUE(contains(refusal({.format = ExportFormat::stream_vhdl, .name = "Frame_Width"}), "parameter"));
}

}  // namespace
}  // namespace axmed::test
