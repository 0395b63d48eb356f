#include "axmed/export.hpp"

#include <utility>

#include "codegen/names.hpp"
#include "codegen/unit.hpp"
#include "rtl/figures.hpp"
#include "support/files.hpp"

namespace axmed {
namespace {

std::string code_of(const Unit& unit) {
  switch (unit.params.format) {
    case ExportFormat::c:
      return emit_c(unit);
    case ExportFormat::svg:
      return emit_svg(unit);
    case ExportFormat::dot:
      return emit_dot(unit);
    default:
      return emit_hardware(unit);
  }
}

std::string bench_of(const Unit& unit, const std::string& header) {
  switch (unit.params.format) {
    case ExportFormat::verilog:
      return emit_verilog_bench(unit);
    case ExportFormat::vhdl:
    case ExportFormat::vhdl_axmed:
      return emit_vhdl_bench(unit);
    case ExportFormat::c:
      return emit_c_bench(unit, header);
    case ExportFormat::stream:
      return emit_stream_bench(unit);
    case ExportFormat::stream_vhdl:
      return emit_vhdl_stream_bench(unit);
    case ExportFormat::svg:
    case ExportFormat::dot:
      break;
  }
  throw InputError("a diagram has no test bench");
}

/// The exact figures, or else an estimate, unless the caller's limits rule out even that.
RankDistribution best_analysis(const Network& net, AnalysisParams params) {
  try {
    return analyze(net, params);
  } catch (const Cancelled&) {
    throw;
  } catch (const LimitError&) {
    params.engine = Engine::sample;
    return analyze(net, params);
  }
}

/// Nothing shows that given figures are of this network, so it is analysed afresh, and must agree with them.
Unit vouched(const Network& net, ExportParams params) {
  const std::optional<RankDistribution> given = std::exchange(params.quality, std::nullopt);
  Unit unit(net, params);
  if (!given && !ignores_network(params.arch)) return unit;
  const bool sampled = given && given->estimate && !ignores_network(params.arch);
  const RankDistribution own =
      sampled ? analyze(net, {.engine = Engine::sample, .samples = given->estimate->samples}) : best_analysis(net, {});
  if (given) {
    const auto replays = [&](const std::vector<int>& witness, int error) {
      return error == 0 || (std::ssize(witness) == net.inputs() && evaluate(net, witness) + 1 == net.rank() + error);
    };
    if (given->inputs != net.inputs() || given->rank != net.rank() ||
        (!given->estimate && !own.estimate && given->ones != own.ones) ||
        !replays(given->witness_left, -given->d_left) || !replays(given->witness_right, given->d_right)) {
      throw InputError("the analysis given for the header is not of this network");
    }
  }
  unit.state(own);
  return unit;
}

}  // namespace

std::string export_network(const Network& net, const ExportParams& params) { return code_of(vouched(net, params)); }

std::string export_testbench(const Network& net, const ExportParams& params, const std::string& header) {
  return bench_of(vouched(net, params), header);
}

std::optional<ExportFormat> export_format_for(const std::filesystem::path& path) {
  using enum ExportFormat;
  for (const auto& [extension, format] : {std::pair{".v", verilog},
                                          {".sv", verilog},
                                          {".vhd", vhdl},
                                          {".vhdl", vhdl},
                                          {".h", c},
                                          {".svg", svg},
                                          {".dot", dot}}) {
    if (extension_of(path) == extension) return format;
  }
  return std::nullopt;
}

std::string export_name_for(const std::filesystem::path& path, ExportFormat format) {
  const std::string stem = path.stem().string();
  return format != ExportFormat::vhdl_axmed && !name_fault(stem, format) ? stem : "";
}

Exported export_proved(const Network& net, ExportParams params, const ExportJob& job) {
  params.quality.reset();
  Unit unit(net, std::move(params));
  const RankDistribution quality = best_analysis(net, job.analysis);
  unit.state(quality);
  Exported result{unit.params.name, code_of(unit), job.testbench ? bench_of(unit, job.header) : "", quality};
  if (unit.hardware.top) {
    const rtl::Census census = rtl::census_of(*unit.hardware.top);
    result.latency = unit.latency();
    result.comparators = census.comparators;
    result.register_bits = census.register_bits;
  }
  return result;
}

}  // namespace axmed
