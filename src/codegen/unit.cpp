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

void check_ranges(const ExportParams& params) {
  if (params.width < 1 || params.width > widest_value) {
    throw InputError(fmt::format("the width must be from 1 to {} bits, not {}", widest_value, params.width));
  }
  if (params.pipeline < 0) throw InputError("the levels between registers cannot be negative");
  refuse_if(params.nan_largest && !c_type(params.type).is_float, "`nan_largest` is for the `type` float or double");
}

Network emitted_form(const Network& net, const ExportParams& params) {
  check_ranges(params);
  const FormatInfo::Kind kind = info_of(params.format).kind;
  if (kind == FormatInfo::core) return net.on_window(window_for(net, params.window)).pruned();
  return kind == FormatInfo::software || kind == FormatInfo::adapter ? net.unrolled().pruned() : net.pruned();
}

std::string comment(std::string_view prefix, std::string_view text) {
  const std::string start = fmt::format("{} ", prefix);
  return rtl::wrapped(start + std::string(text), start, 103);
}

}  // namespace

template <>
const Spellings<Architecture>& spellings() {
  static const auto names = spellings_of<Architecture>(architectures());
  return names;
}

CircuitSpec spec_of(const ExportParams& params) {
  const Style style{
      &info_of(params.arch), params.pipeline,   params.retime,
      params.lookahead,      params.half_level, params.gate_comparators,
      params.share_pairs,    params.ring,       Precision::of(params.keep_bits, params.compare_bits, params.width)};
  CircuitSpec spec{
      {params.name, params.width, params.is_signed, style, params.pixels, params.border, params.border_value},
      params.clock_enable,
      params.valid};
  if (const FormatInfo& format = info_of(params.format); format.kind == FormatInfo::core) {
    spec.video = {params.frame_width,           params.frame_height, params.channels,
                  params.runtime_size,          params.pad_bytes,    params.line_gap,
                  format.language->ignores_case};
  }
  return spec;
}

ExportParams with_style(ExportParams params, const Style& style) {
  params.arch = spelt<Architecture>(style.arch->name);
  std::tie(params.pipeline, params.retime, params.lookahead, params.half_level, params.gate_comparators,
           params.share_pairs, params.ring) = std::tie(style.pipeline, style.retime, style.lookahead, style.half_level,
                                                       style.gate_comparators, style.share_pairs, style.ring);
  const auto given = [](int bits) { return bits > 0 ? std::optional(bits) : std::nullopt; };
  std::tie(params.keep_bits, params.compare_bits) =
      std::pair{given(style.precision.keep_bits), given(style.precision.compare_bits)};
  return params;
}

std::optional<double> max_error_of(const RankDistribution& quality, const SelectionSpec& spec) {
  constexpr int exact_in_double = 53;
  if (!quality.exact() || spec.style.precision.ignored(spec.width) > exact_in_double) return std::nullopt;
  return spec.style.precision.max_error(spec.width);
}

Unit::Unit(const Network& net, ExportParams settings)
    : format(info_of(settings.format)),
      network(emitted_form(net, settings)),
      params(std::move(settings)),
      circuit(schedule(network, params.pipeline)) {
  if (params.name.empty()) params.name = fmt::format("median_{}", net.inputs());
  params.quality.reset();
  spec = spec_of(params);
  std::optional<std::string> fault = name_fault(params.name, format);
  if (!fault && format.language != nullptr) {
    check_circuit(circuit_of(network).window, spec);
    if (format.kind == FormatInfo::adapter) spec.selection.name += "_datapath";
    hardware = build_circuit(network, spec);
    fault = port_fault(params.name, *format.language, rtl::interface_names(*hardware.top));
  }
  if (fault) throw InputError(fmt::format("'{}' cannot be the name: {}", comment_safe(params.name), *fault));
}

void Unit::state(const RankDistribution& quality) {
  if (arch().needs_exact && !quality.exact()) {
    throw InputError(fmt::format("{} gives the exact rank, and this network is not proved exact; use {}", arch().name,
                                 names_where(architectures(), [](const auto& other) { return !other.needs_exact; })));
  }
  refuse_if(params.ring && !quality.exact(),
            "a `ring` changes the order of the inputs, so the network must be proved exact");
  params.quality = quality;
}

std::string Unit::bench(const std::string& header) const {
  if (format.bench == nullptr) throw InputError("a diagram has no test bench");
  return format.bench(*this, header);
}

Exported Unit::exported(const RankDistribution& quality, const ExportJob& job) {
  state(quality);
  const rtl::Census census = hardware.top ? rtl::census_of(*hardware.top) : rtl::Census();
  return {params.name,
          code(),
          job.testbench ? bench(job.header) : "",
          quality,
          latency(),
          census.comparators,
          census.register_bits,
          max_error_of(quality, spec.selection)};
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
  const char* kind = !params.quality || params.quality->estimate                  ? ""
                     : params.quality->exact() && !spec.selection.style.precision ? "exact "
                                                                                  : "approximate ";
  const std::string what = 2 * network.rank() == n + 1 ? "median" : fmt::format("rank {}", network.rank());
  const std::size_t comparators = hardware.top ? rtl::census_of(*hardware.top).comparators : circuit.cells.size();
  const std::string how = fmt::format(fmt::runtime(arch().title), arch().name, comparators);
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
  if (!arch().node_for_node || params.ring)
    text += " That is of the network, whose function this circuit is built to have.";
  if (const Precision precision = spec.selection.style.precision) {
    const int low = precision.ignored(params.width);
    text = fmt::format(
        "The circuit {} only the top {} of {} bits{}. For every input, its output is therefore within {} of its "
        "network's at full width. Of that network: {}",
        precision.keep_bits > 0 ? "keeps" : "compares", params.width - low, params.width,
        precision.keep_bits > 0 ? ", and sets the others to 100..0" : "",
        low <= 53 ? fmt::format("{:.0f}", precision.max_error(params.width))
                  : fmt::format("2^{}", precision.keep_bits > 0 ? low - 1 : low),
        text);
  }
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
