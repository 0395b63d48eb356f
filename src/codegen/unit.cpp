#include "codegen/unit.hpp"

#include <algorithm>

#include "codegen/names.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

void check_options(const Network& net, const ExportParams& params) {
  constexpr int widest = 4096;
  if (params.width < 1 || params.width > widest) {
    throw InputError(fmt::format("the width must be from 1 to {} bits, not {}", widest, params.width));
  }
  if (params.pipeline < 0) throw InputError("the levels between registers cannot be negative");
  const bool plain = params.format == ExportFormat::verilog || params.format == ExportFormat::vhdl;
  if (!plain && (params.clock_enable || params.valid)) {
    throw InputError("only the verilog and vhdl formats have an optional clock enable and valid flag");
  }
  if (params.format != ExportFormat::stream && params.line_gap)
    throw InputError("only the stream format has a line gap");
  if (params.quality && (params.quality->inputs != net.inputs() || params.quality->rank != net.rank())) {
    throw InputError("the analysis given for the header is not of this network");
  }
}

Network emitted_form(const Network& net, const ExportParams& params) {
  check_options(net, params);
  if (params.format == ExportFormat::stream) {
    constexpr int longest_side = 65536;
    const Window window = window_for(net, params.window);
    if (params.frame_width < window.width || params.frame_height < window.height ||
        std::max(params.frame_width, params.frame_height) > longest_side) {
      throw InputError(
          fmt::format("a frame is at least as large as the {}x{} window, with sides of at most {}; {}x{} is not",
                      window.width, window.height, longest_side, params.frame_width, params.frame_height));
    }
    return net.on_window(window).pruned();
  }
  if (params.format == ExportFormat::c || params.format == ExportFormat::vhdl_axmed) return net.unrolled().pruned();
  return net.pruned();
}

/// Breaks at spaces.
std::string wrapped(std::string_view prefix, std::string_view text) {
  constexpr std::size_t columns = 100;
  std::string lines;
  while (text.size() > columns && text.rfind(' ', columns) != std::string_view::npos) {
    const std::size_t space = text.rfind(' ', columns);
    lines += fmt::format("{} {}\n", prefix, text.substr(0, space));
    text.remove_prefix(space + 1);
  }
  return lines + fmt::format("{} {}\n", prefix, text);
}

}  // namespace

Unit::Unit(const Network& net, ExportParams settings)
    : network(emitted_form(net, settings)), params(std::move(settings)), circuit(schedule(network, params.pipeline)) {
  if (params.name.empty()) params.name = fmt::format("median_{}", net.inputs());
  if (const auto fault = name_fault(params.name, params.format)) {
    throw InputError(fmt::format("'{}' cannot be the name: {}", comment_safe(params.name), *fault));
  }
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
  return fmt::format("{}: {}{} of {}, in {} compare-and-swap nodes.", params.name, kind, what, of,
                     circuit.cells.size());
}

std::string Unit::proof() const {
  if (!params.quality) return "Nothing is proved about its error.";
  const RankDistribution& quality = *params.quality;
  if (quality.exact()) return "Proved: " + guarantee(quality);
  return fmt::format(
      "{}{} If all orderings are equally likely, which neighbouring pixels are not, the rank is right "
      "with probability {:.6g}, and the mean squared rank error Q is {:.6g}{}.",
      quality.estimate ? "" : "Proved: ", guarantee(quality), quality.h0, quality.q,
      quality.estimate ? " (both estimated)" : "");
}

std::string Unit::timing() const {
  const char* clocks = params.clock_enable ? "enabled clock" : "clock";
  std::string text = circuit.latency == 0
                         ? "Latency: 0 clocks; no register lies between the newest input and the output."
                         : fmt::format("Latency: {} {}{}, with a new input on each.", circuit.latency, clocks,
                                       circuit.latency == 1 ? "" : "s");
  if (network.sliding() != nullptr) {
    text += " An input is one column, top row first; the output is for the window that ends with it.";
  }
  return text;
}

std::string Unit::header(std::string_view prefix, std::string_view timing) const {
  std::string text = wrapped(prefix, title()) + fmt::format("{}\n", prefix) + wrapped(prefix, proof());
  text += wrapped(prefix, timing);
  // On one line, so that none of the user's text can start a comment and be taken for a directive to a tool.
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
