/// What every emitter works from: a network, checked parameters, and its schedule or circuit.
#pragma once

#include <fmt/format.h>

#include <iterator>
#include <string>
#include <string_view>

#include "circuits/circuit.hpp"
#include "codegen/format.hpp"
#include "codegen/promise.hpp"
#include "network/schedule.hpp"

namespace axmed {

/// Text that grows a line at a time.
class Code {
 public:
  template <class... Args>
  void line(fmt::format_string<Args...> format, Args&&... args) {
    text_ += fmt::format(format, std::forward<Args>(args)...);
    text_ += '\n';
  }
  void blank() { text_ += '\n'; }
  void append(std::string_view text) { text_ += text; }
  [[nodiscard]] std::string take() { return std::move(text_); }

 private:
  std::string text_;
};

/// in_3, min_5 or max_5, with _d2 for its value two clocks ago.
[[nodiscard]] std::string name_of(const Schedule& circuit, Tap tap);

[[nodiscard]] inline const ArchitectureInfo& info_of(Architecture arch) { return row_of(architectures(), arch); }

/// The released parameters in the terms of circuits/, and a style back in theirs.
[[nodiscard]] CircuitSpec spec_of(const ExportParams& params);
[[nodiscard]] ExportParams with_style(ExportParams params, const Style& style);

[[nodiscard]] std::optional<double> max_error_of(const RankDistribution& quality, const SelectionSpec& spec);

struct Unit {
  /// Throws InputError for parameters that make no sense.
  Unit(const Network& net, ExportParams settings);
  /// Takes the network's own analysis for the header. Throws InputError if the architecture needs an exact network.
  void state(const RankDistribution& quality);

  /// States them, and gives the code with what is counted from it.
  [[nodiscard]] Exported exported(const RankDistribution& quality, const ExportJob& job);
  [[nodiscard]] std::string code() const {
    return format.write(*this) + (hardware.top ? write_promise(promise(), format.language->comment) : "");
  }
  [[nodiscard]] std::string bench(const std::string& header) const;

  const FormatInfo& format;
  Network network;              ///< In the form that is emitted: unrolled for software, and sliding for the video core.
  Footprint footprint;          ///< Also of a network that has been unrolled.
  std::optional<int> clamp;     ///< Its K, if it is proved to be one, and is not the median.
  bool circuit_proved = false;  ///< For the header. Of a core, its datapath.
  ExportParams params;
  CircuitSpec spec;
  Schedule circuit;  ///< The network's nodes, for software and diagrams.
  Circuit hardware;  ///< Empty for those.

  [[nodiscard]] const ArchitectureInfo& arch() const { return *spec.selection.style.arch; }
  [[nodiscard]] bool needs_exact() const { return arch().needs_exact || params.ring; }
  [[nodiscard]] bool needs_reset() const { return arch().needs_reset || params.ring; }
  [[nodiscard]] int latency() const { return hardware.latency; }
  /// For hardware.
  [[nodiscard]] Promise promise() const;
  /// The comment at the top of a file, with `prefix` before each line. `timing` is a sentence on the latency.
  [[nodiscard]] std::string header(std::string_view prefix, std::string_view timing) const;
  /// One line that says what the network is.
  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::string proof() const;

 private:
  [[nodiscard]] std::string network_proof() const;
};

/// Text that cannot end a comment or start anything in any of the languages: other characters become '?'.
[[nodiscard]] std::string comment_safe(std::string_view text);
[[nodiscard]] std::string xml_escaped(std::string_view text);

}  // namespace axmed
