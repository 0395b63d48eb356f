#include "axmed/export.hpp"

#include "codegen/unit.hpp"

namespace axmed {

std::string export_network(const Network& net, const ExportParams& params) {
  const Unit unit(net, params);
  switch (params.format) {
    case ExportFormat::verilog:
      return emit_verilog(unit);
    case ExportFormat::vhdl:
    case ExportFormat::vhdl_axmed:
      return emit_vhdl(unit);
    case ExportFormat::c:
      return emit_c(unit);
    case ExportFormat::stream:
      return emit_stream(unit);
    case ExportFormat::svg:
      return emit_svg(unit);
    case ExportFormat::dot:
      return emit_dot(unit);
  }
  throw InputError("unknown export format");
}

std::string export_testbench(const Network& net, const ExportParams& params, const std::string& header) {
  const Unit unit(net, params);
  switch (params.format) {
    case ExportFormat::verilog:
      return emit_verilog_bench(unit);
    case ExportFormat::vhdl:
    case ExportFormat::vhdl_axmed:
      return emit_vhdl_bench(unit);
    case ExportFormat::c:
      return emit_c_bench(unit, header);
    case ExportFormat::stream:
      return emit_stream_bench(unit);
    case ExportFormat::svg:
    case ExportFormat::dot:
      break;
  }
  throw InputError("a diagram has no test bench");
}

}  // namespace axmed
