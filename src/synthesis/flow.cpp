#include "synthesis/flow.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "axmed/cost.hpp"

namespace axmed {

std::string top_verilog(const Network& net, ExportParams circuit) {
  if (circuit.format != ExportFormat::verilog && circuit.format != ExportFormat::stream) {
    throw InputError("synthesis takes the verilog or the stream format");
  }
  if (circuit.format == ExportFormat::verilog && cost_of(net).cas == 0) {
    throw InputError("the network has no nodes, so there is nothing to synthesise");
  }
  circuit.name = "top";
  circuit.command.clear();
  return export_network(net, circuit);
}

std::optional<double> figure_after(std::string_view output, std::string_view label, int skip) {
  const std::size_t at = output.rfind(label);
  if (at == std::string_view::npos) return std::nullopt;
  std::string_view line = output.substr(at + label.size());
  line = line.substr(0, line.find('\n'));
  for (std::size_t word = line.find_first_not_of(' '); word != std::string_view::npos;) {
    double value = 0;
    const bool number = std::from_chars(line.data() + word, line.data() + line.size(), value).ec == std::errc();
    if (number && skip-- == 0) return std::isfinite(value) ? std::optional(value) : std::nullopt;
    word = line.find_first_not_of(' ', line.find(' ', word));
  }
  return std::nullopt;
}

double required_figure(const Tool& tool, std::string_view output, std::string_view label, int skip) {
  const std::optional<double> figure = figure_after(output, label, skip);
  if (figure && *figure > 0) return *figure;
  tool_failed(tool, fmt::format("gave no figure for '{}'", label.substr(label.find_first_not_of('\n'))), output);
}

}  // namespace axmed
