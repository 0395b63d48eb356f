#include "codegen/unit.hpp"

#include <algorithm>

#include "axmed/words.hpp"
#include "codegen/c_types.hpp"
#include "codegen/names.hpp"
#include "network/sliding.hpp"
#include "rtl/figures.hpp"
#include "rtl/layout.hpp"

namespace axmed {
namespace {

bool is_hardware(ExportFormat format) {
  return format != ExportFormat::c && format != ExportFormat::svg && format != ExportFormat::dot;
}

void check_options(const ExportParams& params) {
  if (params.width < 1 || params.width > widest_value) {
    throw InputError(fmt::format("the width must be from 1 to {} bits, not {}", widest_value, params.width));
  }
  if (params.pipeline < 0) throw InputError("the levels between registers cannot be negative");
  if (params.nan_largest && (params.format != ExportFormat::c || !c_type(params.type).is_float))
    throw InputError("`nan_largest` is for the format c, with the `type` float or double");
  const bool plain = params.format == ExportFormat::verilog || params.format == ExportFormat::vhdl;
  if (!plain && (params.clock_enable || params.valid)) {
    throw InputError("only the verilog and vhdl formats have an optional clock enable and valid flag");
  }
  if (!is_hardware(params.format) && (params.arch != Architecture::nodes || params.retime || params.lookahead ||
                                      params.half_level || params.gate_comparators)) {
    throw InputError("only hardware has an architecture, and ways to build it");
  }
  for (const auto& [given, what] : {std::pair{params.line_gap, "a line gap"},
                                    {params.channels != 1, "channels"},
                                    {params.pixels != 1, "several pixels a clock"},
                                    {params.runtime_size, "a size at run time"},
                                    {params.border != Border::replicate || params.border_value != 0, "a border"},
                                    {params.pad_bytes, "bytes to pad"},
                                    {params.share_pairs, "pairs to share"},
                                    {params.image.has_value(), "a bench for an image"}}) {
    if (given && !is_core(params.format)) throw InputError(fmt::format("only the stream format has {}", what));
  }
}

Network emitted_form(const Network& net, const ExportParams& params) {
  check_options(params);
  if (is_core(params.format)) return net.on_window(window_for(net, params.window)).pruned();
  if (params.format == ExportFormat::c || params.format == ExportFormat::vhdl_axmed) return net.unrolled().pruned();
  return net.pruned();
}

std::string comment(std::string_view prefix, std::string_view text) {
  const std::string start = fmt::format("{} ", prefix);
  return rtl::wrapped(start + std::string(text), start, 103);
}

}  // namespace

Unit::Unit(const Network& net, ExportParams settings)
    : network(emitted_form(net, settings)), params(std::move(settings)), circuit(schedule(network, params.pipeline)) {
  if (params.name.empty()) params.name = fmt::format("median_{}", net.inputs());
  std::optional<std::string> fault = name_fault(params.name, params.format);
  if (!fault && is_hardware(params.format)) {
    check_circuit(circuit_of(network).window, params);
    ExportParams inner = params;
    if (params.format == ExportFormat::vhdl_axmed) inner.name += "_datapath";
    hardware = build_circuit(network, inner);
    fault = port_fault(params.name, params.format, rtl::interface_names(*hardware.top));
  }
  if (fault) throw InputError(fmt::format("'{}' cannot be the name: {}", comment_safe(params.name), *fault));
}

void Unit::state(const RankDistribution& quality) {
  if (ignores_network(params.arch) && !quality.exact()) {
    throw InputError(fmt::format("{} gives the exact rank, and this network is not proved exact; use nodes or bitplane",
                                 spelling(params.arch)));
  }
  params.quality = quality;
}

std::string name_of(const Schedule& circuit, Tap tap) {
  const int made = tap.signal - circuit.inputs;
  const std::string base =
      made < 0 ? fmt::format("in_{}", tap.signal) : fmt::format("{}_{}", made % 2 == 0 ? "min" : "max", made / 2);
  return tap.delay == 0 ? base : fmt::format("{}_d{}", base, tap.delay);
}

std::string Unit::title() const {
  const int n = network.inputs();
  const Sliding* graph = network.sliding();
  const std::string of = graph != nullptr
                             ? fmt::format("a sliding {}x{} window", graph->window.width, graph->window.height)
                             : fmt::format("{} value{}", n, n == 1 ? "" : "s");
  const char* kind = !params.quality || params.quality->estimate ? ""
                     : params.quality->exact()                   ? "exact "
                                                                 : "approximate ";
  const std::string what = 2 * network.rank() == n + 1 ? "median" : fmt::format("rank {}", network.rank());
  const std::size_t comparators = hardware.top ? rtl::census_of(*hardware.top).comparators : circuit.cells.size();
  const std::string how = params.arch == Architecture::nodes ? fmt::format("in {} compare-and-swap nodes", comparators)
                          : params.arch == Architecture::sorted_list
                              ? fmt::format("as a sorted-list circuit with {} comparators", comparators)
                              : fmt::format("as a {} circuit", spelling(params.arch));
  return fmt::format("{}: {}{} of {}, {}.", params.name, kind, what, of, how);
}

std::string Unit::proof() const {
  if (!params.quality) return "Nothing is proved about its error.";
  const RankDistribution& quality = *params.quality;
  std::string text = (quality.estimate ? "" : "Proved: ") + guarantee(quality);
  if (!quality.exact()) {
    text += fmt::format(
        " If all orderings are equally likely, which neighbouring pixels are not, the rank is right "
        "with probability {:.6g}, and the mean squared rank error Q is {:.6g}{}.",
        quality.h0, quality.q, quality.estimate ? " (both estimated)" : "");
  }
  if (params.arch != Architecture::nodes)
    text += " That is of the network, whose function this circuit is built to have.";
  return text;
}

std::string Unit::header(std::string_view prefix, std::string_view timing) const {
  std::string text = comment(prefix, title()) + fmt::format("{}\n", prefix) + comment(prefix, proof());
  text += comment(prefix, timing);
  // Each on one line, so that none of the user's text can start a comment and be taken for a directive to a tool.
  if (!params.remark.empty()) text += fmt::format("{0}\n{0} Note: {1}\n", prefix, comment_safe(params.remark));
  const std::string command = params.command.empty() ? "axmed" : comment_safe(params.command);
  return text + fmt::format("{0}\n{0} Made by: {1}\n\n", prefix, command);
}

std::string comment_safe(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c < ' ' || c > '~' || c == '\\' || c == '*' || c == '`') c = '?';
  }
  // Two question marks could start a trigraph in C.
  for (std::size_t at = result.find("??"); at != std::string::npos; at = result.find("??", at)) result.erase(at, 1);
  return result;
}

std::string xml_escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const bool special = c == '<' || c == '>' || c == '&' || c == '"' || c == '\'';
    result += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c >= 0 && c < ' ' ? '?' : c);
  }
  return result;
}

}  // namespace axmed
