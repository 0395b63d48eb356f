/// Networks as hardware, software and diagrams. docs/export.md describes the interfaces.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "axmed/analysis.hpp"
#include "axmed/image.hpp"
#include "axmed/network.hpp"

namespace axmed {

/// `stream` is the video core in Verilog, and `stream_vhdl` in VHDL.
enum class ExportFormat { verilog, vhdl, vhdl_axmed, c, stream, svg, dot, stream_vhdl };

/// How a circuit computes its network's function. The last three take only a network that is proved exact.
enum class Architecture {
  nodes,        ///< A comparator on whole words for each node.
  bitplane,     ///< A stage for each bit, in which the network is 1-bit logic.
  majority,     ///< The same, with adders in the network's place.
  radix,        ///< A stage for each bit, which keeps the inputs that are still in play.
  sorted_list,  ///< A window of one row, kept sorted.
};

enum class ValueType { uint8, int8, uint16, int16, uint32, int32, uint64, int64, float32, float64 };

struct ExportParams {
  ExportFormat format = ExportFormat::verilog;
  std::string name;  ///< Of the module, entity or function; median_N if empty.
  /// Stated in the header, and the source of a test bench's witnesses. Without it the header says that nothing is
  /// proved. It is checked by analysing the network again, which export_proved() saves.
  std::optional<RankDistribution> quality;
  std::string command;  ///< Stated in the header.

  // Hardware.
  int width = 8;
  bool is_signed = false;
  bool clock_enable = false;
  bool valid = false;
  int pipeline = 1;     ///< Registers follow every so many levels of nodes, or bit planes; 0 for none.
  bool package = true;  ///< Whether vhdl_axmed includes filter_pack.

  // The video core.
  std::optional<Window> window;  ///< For an ordinary network; a square by default.
  int frame_width = 1920;
  int frame_height = 1080;
  /// Lets the core pause its input for width-1 clocks in each line, which makes it smaller.
  bool line_gap = false;

  // C.
  ValueType type = ValueType::uint8;

  // More for hardware.
  Architecture arch = Architecture::nodes;
  bool retime = false;            ///< Puts the registers where fewer are needed. The latency of `nodes` may change.
  bool lookahead = false;         ///< For bitplane and majority: works on two planes at once.
  bool half_level = false;        ///< For retimed nodes: a stage may take half a level more.
  bool gate_comparators = false;  ///< For nodes: as gates, which suits standard cells and fixes the width.
  std::string remark;             ///< Stated in the header.

  // More for the video core.
  int channels = 1;
  int pixels = 1;             ///< In a clock.
  bool runtime_size = false;  ///< Adds ports for the frame's size. The one above is then the largest.
  Border border = Border::replicate;
  int border_value = 0;
  bool pad_bytes = false;
  bool share_pairs = false;    ///< For nodes: keeps the work shared by two columns at a replicated border.
  std::optional<Image> image;  ///< For the bench to send through the core.

  // More for C.
  bool nan_largest = false;  ///< For floats: a NaN counts as larger than every number.

  /// For hardware, of an exact network: each column is written over the oldest, so that the window need not shift. A
  /// datapath gains the port rst.
  bool ring = false;
  /// For hardware: carries only so many top bits, and sets the others to 100... That errs by at most half of what they
  /// hold.
  std::optional<int> keep_bits;
  /// For nodes: compares only so many top bits, and moves whole words. That errs by at most what the others hold.
  std::optional<int> compare_bits;

  /// For hardware and C: the network's output replaces the centre only where the two differ by more than this.
  std::optional<double> threshold;
  /// Takes that from a port. A value above is then only what synthesize() holds the port at, in place of a sixteenth
  /// of the range.
  bool runtime_threshold = false;
  bool bayer = false;  ///< For the video core, as in FilterParams.

  // More for the video core.
  bool line_sync = false;           ///< Obeys the input's tlast, and adds outputs that flag faults.
  std::optional<int> pass_channel;  ///< From 0: one that passes unchanged, such as chroma or alpha.
  bool bypass = false;              ///< Adds an input that lets a whole frame pass unchanged.
  bool memory_module = false;       ///< Writes the line memory as a module of its own.
};

/// Throws InputError for a name that the language does not allow, or an option that the format does not have.
[[nodiscard]] std::string export_network(const Network& net, const ExportParams& params = {});

/// A self-checking bench for what export_network() gives with the same parameters. A bench for C includes `header`.
[[nodiscard]] std::string export_testbench(const Network& net, const ExportParams& params = {},
                                           const std::string& header = "median.h");

/// By the extension: .v, .sv, .vhd, .vhdl, .h, .svg or .dot.
[[nodiscard]] std::optional<ExportFormat> export_format_for(const std::filesystem::path& path);

/// The file's own name if that can be a module's or a function's, or else nothing.
[[nodiscard]] std::string export_name_for(const std::filesystem::path& path, ExportFormat format);

struct ExportJob {
  bool testbench = false;
  std::string header = "median.h";  ///< What a bench for C includes.
  AnalysisParams analysis;
  /// For hardware: proves the circuit itself from its text, with Yosys and for VHDL GHDL, as check_hardware() does. Of
  /// a core, that is its datapath. Throws LimitError if the proof does not end.
  bool prove = false;
};

/// Later releases may add members.
struct Exported {
  std::string name;
  std::string code;
  std::string testbench;
  RankDistribution quality;  ///< An estimate, if the network is too hard to analyse.
  // For hardware, counted from the circuit.
  int latency = 0;
  int comparators = 0;  ///< Of whole values.
  std::int64_t register_bits = 0;
  /// If the network is proved exact: the most by which the output differs from the exact rank, in units of the lowest
  /// bit.
  std::optional<double> max_error;
  bool circuit_proved = false;  ///< Otherwise only the network is.
};

/// Analyses the network, and exports it with those figures in its header.
[[nodiscard]] Exported export_proved(const Network& net, ExportParams params, const ExportJob& job = {});

}  // namespace axmed
