/// The format `verilog`: a datapath in Verilog, and a testbench that replays the clock cycles of test_cycles().
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"
#include "rtl/printers.hpp"

namespace axmed {
namespace {

/// The list includes SystemVerilog's keywords, since many tools read .v files as SystemVerilog.
constexpr std::string_view verilog_keywords =
    " accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind "
    "bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos "
    "config "
    "const constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist "
    "do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface "
    "endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event "
    "eventually expect export extends extern final first_match for force foreach forever fork forkjoin function "
    "generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir "
    "include initial inout input inside instance int integer interconnect interface intersect join join_any join_none "
    "large let liblist library local localparam logic longint macromodule mailbox matches medium modport module nand "
    "negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter "
    "pmos posedge primitive priority process program property protected pull0 pull1 pulldown pullup "
    "pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg "
    "reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime "
    "s_until s_until_with scalared semaphore sequence shortint shortreal showcancelled signed small soft solve specify "
    "specparam static std string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on "
    "table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior "
    "trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void "
    "wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor ";

std::string verilog_bench(const Unit& unit, const std::string& /*header*/) {
  const bool port = unit.switching().from_port;
  Code code;
  code.append(unit.header("//", datapath_bench_purpose));
  code.line(R"(/* verilator lint_off TIMESCALEMOD */
module {0}_tb;
/* verilator lint_on TIMESCALEMOD */
  localparam WIDTH = {1};

  reg clk = 0, rst = 1, ce = 1, in_valid = 0;
  reg [{2}*WIDTH-1:0] in_data = 0;{7}
  wire [WIDTH-1:0] out_data;
  wire out_valid;
  integer clocks = 0, errors = 0;

  {0} dut (.clk(clk), {3}{4}{8}.in_data(in_data), .out_data(out_data));

  task tick(input enable, input valid, input [{9}*WIDTH-1:0] data, input check, input [WIDTH-1:0] expected,
            input expected_valid);
    begin
      {{ce, in_valid, {10}in_data}} = {{enable, valid, data}};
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
    if ($test$plusargs("vcd")) begin
      $dumpfile("{0}_tb.vcd");
      $dumpvars(0, dut);
    end
    #5 clk = 1;
    #5 {{clk, rst}} = 0;)",
            unit.name(), unit.width(), unit.circuit.inputs,
            std::string(unit.spec.clock_enable ? ".ce(ce), " : "") +
                (unit.spec.scan.test_enable ? ".test_enable(1'b0), " : ""),
            unit.spec.valid      ? ".rst(rst), .in_valid(in_valid), .out_valid(out_valid),\n    "
            : unit.needs_reset() ? ".rst(rst), "
                                 : "",
            unit.spec.valid ? " || out_valid !== expected_valid" : "",
            unit.spec.valid ? "; valid %b, expected %b\", clocks, out_data, expected, out_valid, expected_valid"
                            : "\", clocks, out_data, expected",
            port ? "\n  reg [WIDTH-1:0] threshold = 0;" : "", port ? ".threshold(threshold), " : "",
            unit.circuit.inputs + (port ? 1 : 0), port ? "threshold, " : "");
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

}  // namespace

const Language verilog_language{.comment = "//", .keywords = verilog_keywords, .print = rtl::print_verilog};

extern const FormatInfo verilog_format{.name = "verilog",
                                       .kind = FormatInfo::datapath,
                                       .extensions = {".v", ".sv"},
                                       .language = &verilog_language,
                                       .write = write_hardware,
                                       .bench = verilog_bench};

}  // namespace axmed
