/// What every emitter works from: a network, checked parameters, and its schedule or circuit.
#pragma once

#include <fmt/core.h>

#include <iterator>
#include <string>
#include <string_view>

#include "axmed/export.hpp"
#include "circuits/circuit.hpp"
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

[[nodiscard]] inline bool is_vhdl(ExportFormat format) {
  return format == ExportFormat::vhdl || format == ExportFormat::vhdl_axmed || format == ExportFormat::stream_vhdl;
}

struct Unit {
  /// Throws InputError for parameters that make no sense.
  Unit(const Network& net, ExportParams settings);
  /// Takes the network's own analysis for the header. Throws InputError if the architecture needs an exact network.
  void state(const RankDistribution& quality);

  Network network;  ///< In the form that is emitted: unrolled for C, and sliding for the video core.
  ExportParams params;
  Schedule circuit;  ///< The network's nodes, for software and diagrams.
  Circuit hardware;  ///< Empty for those.

  [[nodiscard]] int latency() const { return hardware.latency; }
  /// The comment at the top of a file, with `prefix` before each line. `timing` is a sentence on the latency.
  [[nodiscard]] std::string header(std::string_view prefix, std::string_view timing) const;
  /// One line that says what the network is.
  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::string proof() const;
};

[[nodiscard]] std::string emit_hardware(const Unit& unit);
[[nodiscard]] std::string emit_verilog_bench(const Unit& unit);
[[nodiscard]] std::string emit_vhdl_bench(const Unit& unit);
[[nodiscard]] std::string emit_c(const Unit& unit);
[[nodiscard]] std::string emit_c_bench(const Unit& unit, const std::string& header);
[[nodiscard]] std::string emit_stream_bench(const Unit& unit);
[[nodiscard]] std::string emit_vhdl_stream_bench(const Unit& unit);
[[nodiscard]] std::string emit_svg(const Unit& unit);
[[nodiscard]] std::string emit_dot(const Unit& unit);

/// Text that cannot end a comment or start anything in any of the languages: other characters become '?'.
[[nodiscard]] std::string comment_safe(std::string_view text);
[[nodiscard]] std::string xml_escaped(std::string_view text);

}  // namespace axmed
