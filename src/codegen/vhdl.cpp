/// The format `vhdl`: a datapath in VHDL, and a testbench that replays the clock cycles of test_cycles().
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"
#include "rtl/printers.hpp"

namespace axmed {
namespace {

/// Besides VHDL's keywords, the list has names from the libraries and from the generated code, which an entity of the
/// same name would hide.
constexpr std::string_view vhdl_keywords =
    " abs access after alias all and architecture array assert assume assume_guarantee attribute begin block body "
    "buffer bus case component configuration constant context cover default disconnect downto else elsif end entity "
    "exit fairness file for force function generate generic group guarded if impure in inertial inherit inout is label "
    "library linkage literal loop map mod nand new next nor not null of on open or others out package parameter port "
    "postponed private procedure process property protected pure range record register reject release rem report "
    "restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong subtype "
    "then to transport type unaffected units until use variable view vmode vpkg vprop vunit wait when while with xnor "
    "xor boolean integer ieee natural numeric_std positive rising_edge signed std std_logic std_logic_1164 "
    "std_logic_vector "
    "to_integer to_unsigned unsigned work filter_pack tkernel word rtl data_width reset sig_in sig_out_med value_of ";

std::string vhdl_bench(const Unit& unit, const std::string& /*header*/) {
  return vhdl_bench_around(
      unit,
      {fmt::format("  dut : entity work.{} generic map (WIDTH => WIDTH)\n"
                   "    port map (clk => clk, {}{}{}, out_data => out_data);",
                   unit.name(),
                   std::string(unit.spec.clock_enable ? "ce => ce, " : "") +
                       (unit.spec.scan.test_enable ? "test_enable => '0', " : ""),
                   unit.spec.valid      ? "rst => rst, in_valid => in_valid, out_valid => out_valid,\n      "
                   : unit.needs_reset() ? "rst => rst, "
                                        : "",
                   unit.switching().from_port ? "threshold => in_data(in_data'high downto in_data'length-WIDTH),\n "
                                                "     in_data => in_data(in_data'high-WIDTH downto 0)"
                                              : "in_data => in_data")});
}

}  // namespace

std::string vhdl_bench_around(const Unit& unit, const BenchSubject& subject) {
  Code code;
  code.append(unit.header("--", datapath_bench_purpose));
  code.line(R"(library ieee;
use ieee.std_logic_1164.all;
{3}
entity {0}_tb is
end entity {0}_tb;

architecture bench of {0}_tb is
  constant WIDTH : positive := {1};
  signal clk, in_valid, out_valid : std_logic := '0';
  signal rst, ce : std_logic := '1';
  signal in_data : std_logic_vector({2}*WIDTH-1 downto 0) := (others => '0');
  signal out_data : std_logic_vector(WIDTH-1 downto 0);
{4}begin
{5}

  process
    variable clocks, errors : natural := 0;

    -- An empty expected value is not checked.
    procedure tick(enable, valid : std_logic; data, expected : std_logic_vector; expected_valid : std_logic) is
    begin
      ce <= enable;
      in_valid <= valid;
      in_data <= data;
      wait for 5 ns;
      if (expected'length > 0 and out_data /= expected){6} then
        report "clock " & integer'image(clocks) & ": wrong output" severity error;
        errors := errors + 1;
      end if;
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
      clocks := clocks + 1;
    end procedure tick;
  begin
    wait for 5 ns;
    clk <= '1';
    wait for 5 ns;
    clk <= '0';
    rst <= '0';)",
            unit.name(), unit.width(), unit.circuit.inputs + (unit.switching().from_port ? 1 : 0), subject.packages,
            subject.signals, subject.instance, unit.spec.valid ? " or out_valid /= expected_valid" : "");
  for (const Cycle& cycle : test_cycles(unit)) {
    if (!cycle.note.empty()) code.line("    -- {}", cycle.note);
    code.line(R"(    tick('{:d}', '{:d}', "{}", "{}", '{:d}');)", cycle.enable, cycle.valid, cycle.data, cycle.expected,
              cycle.expected_valid);
  }
  code.append(R"(    assert errors = 0 report "FAIL: " & integer'image(errors) & " clocks" severity failure;
    report "PASS: " & integer'image(clocks) & " clocks";
    wait;
  end process;
end architecture bench;
)");
  return code.take();
}

const Language vhdl_language{
    .comment = "--", .keywords = vhdl_keywords, .ignores_case = true, .print = rtl::print_vhdl};

extern const FormatInfo vhdl_format{.name = "vhdl",
                                    .kind = FormatInfo::datapath,
                                    .extensions = {".vhd", ".vhdl"},
                                    .language = &vhdl_language,
                                    .write = write_hardware,
                                    .bench = vhdl_bench};

}  // namespace axmed
