/// Puts a bundle together, and writes its small files. The circuit's name is the only text of the user's in those, and
/// it is known to be a plain identifier.
#include "codegen/bundle.hpp"

#include <fmt/ranges.h>

namespace axmed {
namespace {

/// The clock period in the constraints of a circuit that was exported without a clock.
constexpr double placeholder_period_ns = 10;

bool is_verilog(const Unit& unit) { return unit.format.language == &verilog_language; }

std::string constraints(const Unit& unit, const BuildFacts& facts) {
  const rtl::Module& top = *unit.hardware.top;
  std::array<std::vector<std::string>, 2> ports;  // The inputs, and then the outputs.
  for (const rtl::Port& port : top.ports())
    ports[port.is_output].push_back(port.name + (top.nodes()[port.node].bits ? "*" : ""));
  return fmt::format(
      R"(# Timing constraints for {0} as the top of a design. Times are in ns.
# The paths to and from a memory module are timed only once your macros, with their Liberty files, have replaced it.
# {1}
create_clock -name {2} -period {3:.4f} [get_ports {2}]

# These give the circuit the whole clock period at its ports. Put in the delays of whatever drives and reads them.
set_input_delay -clock {2} 0 [get_ports {{{4}}}]
set_output_delay -clock {2} 0 [get_ports {{{5}}}]
{6})",
      unit.name(),
      facts.period_ns ? "This is the clock that the circuit was built for."
                      : "The period is only a placeholder: put in your own.",
      top.clock(), facts.period_ns.value_or(placeholder_period_ns), fmt::join(ports[0], " "), fmt::join(ports[1], " "),
      unit.spec.scan.test_enable
          ? fmt::format("\n# Leave this out to time the scan test.\nset_case_analysis 0 [get_ports {}]\n",
                        test_enable_port)
          : "");
}

/// Returns a module or an entity that only declares a signal for each port, and instantiates the circuit.
std::string example(const Unit& unit) {
  const rtl::Module& top = *unit.hardware.top;
  const bool verilog = is_verilog(unit);
  std::string signals;
  std::vector<std::string> connections;
  const auto add = [&](const std::string& port, const std::optional<rtl::Size>& bits) {
    const int last = bits.value_or(1).value() - 1;
    signals += verilog ? fmt::format("  wire {}{};\n", bits ? fmt::format("[{}:0] ", last) : "", port)
                       : fmt::format("  signal {} : std_logic{};\n", port,
                                     bits ? fmt::format("_vector({} downto 0)", last) : "");
    connections.push_back(fmt::format(fmt::runtime(verilog ? ".{0}({0})" : "{0} => {0}"), port));
  };
  add(top.clock(), std::nullopt);
  for (const rtl::Port& port : top.ports()) add(port.name, top.nodes()[port.node].bits);
  std::vector<std::string> parameters;
  for (const rtl::Constant& each : top.constants()) {
    if (each.is_parameter())
      parameters.push_back(fmt::format(fmt::runtime(verilog ? ".{}({})" : "{} => {}"), each.name, each.value));
  }
  const char* const in_verilog = R"(// Copy the signals and the instance into your design. {0}.md describes the ports.
module {0}_example;
{1}
  {0} #({2}) {0}_0 (
    {3});
endmodule
)";
  const char* const in_vhdl = R"(-- Copy the signals and the instance into your design. {0}.md describes the ports.
library ieee;
use ieee.std_logic_1164.all;

entity {0}_example is
end entity;

architecture example of {0}_example is
{1}begin
  {0}_0 : entity work.{0} generic map ({2}) port map (
    {3});
end architecture;
)";
  return fmt::format(fmt::runtime(verilog ? in_verilog : in_vhdl), unit.name(), signals, fmt::join(parameters, ", "),
                     fmt::join(connections, ",\n    "));
}

std::string test_script(const Unit& unit) {
  const char* const icarus = R"(iverilog -o {0}_tb.vvp {0}.v {0}_tb.v
exec vvp -n {0}_tb.vvp ${{vcd:++vcd}})";
  const char* const with_ghdl = R"(ghdl -a {0}.vhd {0}_tb.vhd
exec ghdl --elab-run {0}_tb ${{vcd:+--vcd={0}_tb.vcd}})";
  return fmt::format(R"sh(#!/bin/sh
# Runs the testbench in this file's folder. With the argument vcd, the testbench also writes the waveforms {0}_tb.vcd.
set -e
cd "$(dirname "$0")"
vcd=
[ "$1" != vcd ] || vcd=yes
{1}
)sh",
                     unit.name(), fmt::format(fmt::runtime(is_verilog(unit) ? icarus : with_ghdl), unit.name()));
}

/// Returns the description of the bundle in FuseSoC's format CAPI2.
std::string fusesoc_core(const Unit& unit, std::string_view extension) {
  return fmt::format(R"(CAPI=2:
name: "::{0}:0"
description: "{1}"

filesets:
  rtl:
    files: ["{0}{2}"]
    file_type: {3}
  bench:
    files: ["{0}_tb{2}"]
    file_type: {3}
  constraints:
    files: ["{0}.sdc"]
    file_type: SDC

targets:
  default:
    filesets: [rtl]
  sim:
    filesets: [rtl, bench]
    toplevel: "{0}_tb"
    default_tool: {4}
  synth:
    filesets: [rtl, constraints]
    toplevel: "{0}"
)",
                     unit.name(), unit.title(), extension, is_verilog(unit) ? "verilogSource" : "vhdlSource",
                     is_verilog(unit) ? "icarus" : "ghdl");
}

}  // namespace

Files bundle_of(const Unit& unit, const BuildFacts& facts) {
  refuse_if((unit.format.kind & (FormatInfo::datapath | FormatInfo::core)) == 0,
            "a `bundle` is for Verilog, VHDL and the video cores");
  refuse_if(unit.width() > 64, "the C model of a `bundle` takes a `width` of up to 64 bits");
  const std::string extension = is_verilog(unit) ? ".v" : ".vhd";
  Files files;
  std::string list;
  const auto add = [&](const std::string& ending, std::string text, std::string_view what) {
    files[unit.name() + ending] = std::move(text);
    list += fmt::format("| `{}{}` | {} |\n", unit.name(), ending, what);
  };
  add(extension, unit.code(), "The circuit");
  add("_tb" + extension, unit.bench(""), "The testbench, which prints PASS or fails");
  add("_test.sh", test_script(unit),
      fmt::format("`sh {}_test.sh` runs the testbench with {}. Add the argument `vcd` for waveforms", unit.name(),
                  is_verilog(unit) ? "Icarus Verilog" : "GHDL"));
  add("_example" + extension, example(unit), "An instantiation to copy");
  add(".sdc", constraints(unit, facts), "Timing constraints");
  add(".core", fusesoc_core(unit, extension), "A FuseSoC core, with the targets `sim` and `synth`");
  add("_model.h", c_model(unit), "A bit-exact model in C");
  files[unit.name() + ".md"] = data_sheet(unit, facts, list);
  return files;
}

}  // namespace axmed
