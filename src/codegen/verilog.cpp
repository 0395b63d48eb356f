/// The datapath in Verilog-2005. Each node is one comparator and a multiplexer for each output in use. The data
/// registers have no reset, which would cost area and is not needed.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "codegen/unit.hpp"

namespace axmed {
namespace {

class VerilogWriter {
 public:
  VerilogWriter(const Schedule& circuit, const ExportParams& params)
      : circuit_(circuit), params_(params), word_(params_.is_signed ? "signed [WIDTH-1:0]" : "[WIDTH-1:0]") {}

  std::string write() {
    ports();
    inputs();
    std::vector<int> order(circuit_.cells.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int cell) { return circuit_.cells[cell].level; });
    for (auto first = order.begin(); first != order.end();) {
      const int level = circuit_.cells[*first].level;
      code_.line("\n  // Level {}", level);
      std::vector<Signal> made;
      for (; first != order.end() && circuit_.cells[*first].level == level; ++first) cell(*first, made);
      registers(made);
    }
    std::vector<std::string> outputs;
    for (const Tap output : circuit_.outputs) outputs.insert(outputs.begin(), name_of(circuit_, output));
    code_.line("\n  assign out_data = {};",
               outputs.size() == 1 ? outputs[0] : fmt::format("{{{}}}", fmt::join(outputs, ", ")));
    if (params_.valid) valid_flag();
    code_.line("endmodule");
    return code_.take();
  }

 private:
  void ports() {
    code_.line("/* verilator lint_off DECLFILENAME */");
    code_.line("module {} #(\n  parameter WIDTH = {}\n) (", params_.name, params_.width);
    code_.line("  input  wire clk,");
    if (params_.valid) code_.line("  input  wire rst,  // Synchronous; clears only the valid flags.");
    if (params_.clock_enable) code_.line("  input  wire ce,  // While it is low, everything holds.");
    if (params_.valid) code_.line("  input  wire in_valid,");
    code_.line("  input  wire [{}*WIDTH-1:0] in_data,  // Value i, {}signed, is in_data[i*WIDTH +: WIDTH].",
               circuit_.inputs, params_.is_signed ? "" : "un");
    if (params_.valid) code_.line("  output wire out_valid,");
    code_.line("  output wire [{}WIDTH-1:0] out_data\n);\n/* verilator lint_on DECLFILENAME */",
               circuit_.outputs.size() == 1 ? "" : fmt::format("{}*", circuit_.outputs.size()));
  }

  void inputs() {
    std::vector<std::string> unused;
    if (std::ranges::max(circuit_.registers) == 0) {
      unused.emplace_back("clk");
      if (params_.clock_enable) unused.emplace_back("ce");
    }
    if (params_.valid && circuit_.latency == 0) unused.emplace_back("rst");
    std::vector<Signal> read;
    for (int i = 0; i < circuit_.inputs; ++i) {
      const std::string bits = fmt::format("in_data[{}*WIDTH +: WIDTH]", i);
      if (circuit_.used[i]) {
        code_.line("  wire {} {} = {};", word_, name_of(circuit_, {i}), bits);
        read.push_back(i);
      } else {
        unused.push_back(bits);
      }
    }
    if (!unused.empty()) code_.line("  wire unused = &{{1'b0,\n    {}}};", fmt::join(unused, ",\n    "));
    registers(read);
  }

  void cell(int index, std::vector<Signal>& made) {
    const std::string a = name_of(circuit_, circuit_.cells[index].a);
    const std::string b = name_of(circuit_, circuit_.cells[index].b);
    code_.line("  wire swap_{} = {} < {};", index, b, a);
    for (const int side : {0, 1}) {
      const Signal signal = circuit_.inputs + 2 * index + side;
      if (!circuit_.used[signal]) continue;
      code_.line("  wire {} {} = swap_{} ? {} : {};", word_, name_of(circuit_, {signal}), index, side == 0 ? b : a,
                 side == 0 ? a : b);
      made.push_back(signal);
    }
  }

  void registers(const std::vector<Signal>& signals) {
    Code moves;
    for (const Signal signal : signals) {
      std::vector<std::string> chain;
      for (int delay = 1; delay <= circuit_.registers[signal]; ++delay) {
        chain.push_back(name_of(circuit_, {signal, delay}));
        moves.line("    {} <= {};", chain.back(), name_of(circuit_, {signal, delay - 1}));
      }
      if (!chain.empty()) code_.line("  reg  {} {};", word_, fmt::join(chain, ", "));
    }
    const std::string body = moves.take();
    if (!body.empty())
      code_.line("  always @(posedge clk) {}begin\n{}  end", params_.clock_enable ? "if (ce) " : "", body);
  }

  void valid_flag() {
    const int latency = circuit_.latency;
    if (latency == 0) return code_.line("  assign out_valid = in_valid;");
    code_.line("\n  reg [{}:0] valid_line;", latency - 1);
    code_.line("  always @(posedge clk)\n    if (rst) valid_line <= {}'d0;", latency);
    code_.line("    else {}valid_line <= {};", params_.clock_enable ? "if (ce) " : "",
               latency == 1 ? "in_valid" : fmt::format("{{valid_line[{}:0], in_valid}}", latency - 2));
    code_.line("  assign out_valid = valid_line[{}];", latency - 1);
  }

  const Schedule& circuit_;
  const ExportParams& params_;
  std::string_view word_;
  Code code_;
};

}  // namespace

std::string emit_verilog_module(const Schedule& circuit, const ExportParams& params) {
  return VerilogWriter(circuit, params).write();
}

std::string emit_verilog(const Unit& unit) {
  return unit.header("//", unit.timing()) + emit_verilog_module(unit.circuit, unit.params);
}

}  // namespace axmed
