/// Networks as hardware, software and diagrams. docs/export.md describes the interfaces.
#pragma once

#include <optional>
#include <string>

#include "axmed/analysis.hpp"
#include "axmed/network.hpp"

namespace axmed {

enum class ExportFormat { verilog, vhdl, vhdl_axmed, c, stream, svg, dot };

enum class ValueType { uint8, int8, uint16, int16, uint32, int32, uint64, int64, float32, float64 };

struct ExportParams {
  ExportFormat format = ExportFormat::verilog;
  std::string name;  ///< Of the module, entity or function; median_N if empty.
  /// Stated in the header, and the source of a test bench's witnesses. Without it the header says that nothing is
  /// proved.
  std::optional<RankDistribution> quality;
  std::string command;  ///< Stated in the header.

  // Hardware.
  int width = 8;
  bool is_signed = false;
  bool clock_enable = false;
  bool valid = false;
  int pipeline = 1;     ///< Registers follow every so many levels of nodes; 0 for none.
  bool package = true;  ///< Whether vhdl_axmed includes filter_pack.

  // The video core.
  std::optional<Window> window;  ///< For an ordinary network; a square by default.
  int frame_width = 1920;
  int frame_height = 1080;
  /// Lets the core pause its input for width-1 clocks in each line, which makes it smaller.
  bool line_gap = false;

  // C.
  ValueType type = ValueType::uint8;
};

/// Throws InputError for a name that the language does not allow, or an option that the format does not have.
[[nodiscard]] std::string export_network(const Network& net, const ExportParams& params = {});

/// A self-checking bench for what export_network() gives with the same parameters. A bench for C includes `header`.
[[nodiscard]] std::string export_testbench(const Network& net, const ExportParams& params = {},
                                           const std::string& header = "median.h");

}  // namespace axmed
