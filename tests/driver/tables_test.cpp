/// The tables refer to each other by names and places, which no compiler checks.
#include <set>
#include <sstream>

#include "codegen/unit.hpp"
#include "driver/options.hpp"
#include "driver/released.hpp"
#include "helpers/helpers.hpp"
#include "synthesis/device.hpp"

namespace axmed::test {
namespace {

TEST(DriverTables, ReleasedEnumeratorsKeepTheirRows) {
  const auto names = [](auto... choices) { return ((spelling(choices) + " ") + ...); };
  using A = Architecture;
  using F = ExportFormat;
  EXPECT_EQ(names(A::nodes, A::bitplane, A::majority, A::radix, A::sorted_list),
            "nodes bitplane majority radix sorted-list ");
  EXPECT_EQ(names(Device::cells, Device::ice40, Device::xilinx, Device::ecp5, Device::gowin),
            "cells ice40 xilinx ecp5 gowin ");
  EXPECT_EQ(
      names(F::verilog, F::vhdl, F::vhdl_axmed, F::c, F::stream, F::svg, F::dot, F::stream_vhdl, F::sync, F::sync_vhdl),
      "verilog vhdl vhdl-axmed c stream svg dot stream-vhdl sync sync-vhdl ");
  EXPECT_THROW(static_cast<void>(export_network(generate_exact(3), {.arch = static_cast<A>(99)})), InputError);
}

TEST(DriverTables, NoCommandHasTwoRowsOfOneNameAndRulesNameRows) {
  std::set<std::string, std::less<>> known;
  std::string mentioned;
  for (unsigned command = 1; command <= options::verify; command *= 2) {
    for (const options::Caller caller : {options::Caller::command_line, options::Caller::python}) {
      Request request;
      std::set<std::string_view> own;
      for (const options::Option& option : options::table(request, static_cast<options::Commands>(command), caller)) {
        EXPECT_TRUE(own.insert(option.name).second) << option.name;
        known.emplace(option.name);
        mentioned += fmt::format(" {} {}", option.rules.excludes, option.rules.needs);
      }
    }
  }
  for (const ArchitectureInfo* arch : architectures()) mentioned += fmt::format(" {}", arch->options);
  for (const DeviceInfo* device : devices()) mentioned += fmt::format(" {}", device->options);
  std::istringstream words(mentioned);
  for (std::string word; words >> word;) EXPECT_TRUE(known.contains(word)) << word;
}

TEST(DriverTables, EveryVariantThatBuildTriesCanBeExported) {
  const Network net = generate_exact(Window{5, 1});
  int tried = 0;
  for (const ArchitectureInfo* arch : architectures()) {
    for (const int pipeline : {0, 1, 2}) {
      for (Style style : arch->variants({pipeline, 4, {5, 1}, true, 5, true})) {
        std::tie(style.arch, style.pipeline) = std::tie(arch, pipeline);
        ExportSpec spec = spec_of({.width = 4});
        spec.selection.style = style;
        if (!can_build(Window{5, 1}, spec)) continue;
        const ExportParams params = params_of(spec);
        EXPECT_EQ(spec_of(params).selection.style, style);
        EXPECT_TRUE(contains(export_network(net, params), "endmodule"));
        ++tried;
      }
    }
  }
  EXPECT_GT(tried, 20);
}

TEST(DriverTables, TheLibraryRefusesWhatDoesNotApplyAndNamesWhereItDoes) {
  const auto refusal = [](const ExportParams& circuit, const Target& target = {}) {
    return error_of([&] { options::check_for_library({.circuit = spec_of(circuit), .device = target}); });
  };
  EXPECT_EQ(refusal({.lookahead = true}),
            "`lookahead` does not apply to the architecture nodes; it is for bitplane or majority");
  EXPECT_EQ(refusal({.channels = 3}),
            "`channels` does not apply to the format verilog; it is for stream, stream-vhdl, sync or sync-vhdl");
  EXPECT_EQ(refusal({}, {.device = Device::ice40, .dont_use = {"x"}}),
            "`dont_use` does not apply to the target ice40; it is for cells");
  // Released programs may reuse one set of parameters for several formats.
  EXPECT_NO_THROW(static_cast<void>(export_network(
      generate_exact(3), {.format = ExportFormat::c, .width = 12, .is_signed = true, .frame_width = 64})));
}

}  // namespace
}  // namespace axmed::test
