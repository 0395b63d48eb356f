/// Self-checking benches for the datapaths. Both replay the same table of clocks, and end with PASS or with a failure.
#include "codegen/stimulus.hpp"
#include "codegen/unit.hpp"

namespace axmed {
namespace {

constexpr std::string_view purpose =
    "This bench checks every clock against the network's own evaluation, and prints PASS or fails.";

bool needs_reset(const ExportParams& params) { return params.arch == Architecture::sorted_list; }

}  // namespace

std::string emit_verilog_bench(const Unit& unit) {
  const ExportParams& params = unit.params;
  Code code;
  code.append(unit.header("//", purpose));
  code.line(R"(/* verilator lint_off TIMESCALEMOD */
module {0}_tb;
/* verilator lint_on TIMESCALEMOD */
  localparam WIDTH = {1};

  reg clk = 0, rst = 1, ce = 1, in_valid = 0;
  reg [{2}*WIDTH-1:0] in_data = 0;
  wire [WIDTH-1:0] out_data;
  wire out_valid;
  integer clocks = 0, errors = 0;

  {0} #(.WIDTH(WIDTH)) dut (.clk(clk), {3}{4}.in_data(in_data), .out_data(out_data));

  task tick(input enable, input valid, input [{2}*WIDTH-1:0] data, input check, input [WIDTH-1:0] expected,
            input expected_valid);
    begin
      {{ce, in_valid, in_data}} = {{enable, valid, data}};
      #4;
      if ((check && out_data !== expected){5}) begin
        $display("clock %0d: got %h, expected %h{6});
        errors = errors + 1;
      end
      #1 clk = 1;
      #5 clk = 0;
      clocks = clocks + 1;
    end
  endtask

  initial begin
    #5 clk = 1;
    #5 {{clk, rst}} = 0;)",
            params.name, params.width, unit.circuit.inputs, params.clock_enable ? ".ce(ce), " : "",
            params.valid          ? ".rst(rst), .in_valid(in_valid), .out_valid(out_valid),\n    "
            : needs_reset(params) ? ".rst(rst), "
                                  : "",
            params.valid ? " || out_valid !== expected_valid" : "",
            params.valid ? "; valid %b, expected %b\", clocks, out_data, expected, out_valid, expected_valid"
                         : "\", clocks, out_data, expected");
  for (const Cycle& cycle : test_cycles(unit)) {
    if (!cycle.note.empty()) code.line("    // {}", cycle.note);
    code.line("    tick({:d}, {:d}, {}, {:d}, {}, {:d});", cycle.enable, cycle.valid, verilog_literal(cycle.data),
              !cycle.expected.empty(), cycle.expected.empty() ? "0" : verilog_literal(cycle.expected),
              cycle.expected_valid);
  }
  code.append(R"(    if (errors != 0) $fatal(1, "FAIL: %0d of %0d clocks", errors, clocks);
    $display("PASS: %0d clocks", clocks);
    $finish;
  end
endmodule
)");
  return code.take();
}

std::string emit_vhdl_bench(const Unit& unit) {
  const ExportParams& params = unit.params;
  const bool axmed = params.format == ExportFormat::vhdl_axmed;
  const std::string instance =
      axmed ? fmt::format(R"(  rows : for i in kernel'range(1) generate
    bits : for j in kernel'range(2) generate
      kernel(i, j) <= in_data(i*WIDTH + j);
    end generate bits;
  end generate rows;

  dut : entity work.{} generic map (DATA_WIDTH => WIDTH)
    port map (RESET => rst, CLK => clk, sig_in => kernel, sig_out_med => out_data);)",
                          params.name)
            : fmt::format(
                  "  dut : entity work.{} generic map (WIDTH => WIDTH)\n"
                  "    port map (clk => clk, {}{}in_data => in_data, out_data => out_data);",
                  params.name, params.clock_enable ? "ce => ce, " : "",
                  params.valid          ? "rst => rst, in_valid => in_valid, out_valid => out_valid,\n      "
                  : needs_reset(params) ? "rst => rst, "
                                        : "");
  Code code;
  code.append(unit.header("--", purpose));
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
            params.name, params.width, unit.circuit.inputs, axmed ? "use work.filter_pack.all;\n" : "",
            axmed
                ? fmt::format("  signal kernel : tkernel(0 to {}, WIDTH-1 downto 0) := (others => (others => '0'));\n",
                              unit.circuit.inputs - 1)
                : "",
            instance, params.valid ? " or out_valid /= expected_valid" : "");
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

}  // namespace axmed
