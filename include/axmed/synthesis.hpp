/// Real figures from Yosys, OpenSTA and nextpnr. A tool that is missing or fails throws SystemError.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <vector>

#include "axmed/cost.hpp"
#include "axmed/export.hpp"

namespace axmed {

inline constexpr double default_activity = 0.2;
inline constexpr double default_routing = 2.5;

enum class Device {
  cells,   ///< Standard cells, from Liberty files.
  ice40,   ///< An iCE40 HX8K, placed and routed.
  xilinx,  ///< A 7-series FPGA: Yosys's counts, and an estimate of the period.
};

struct Target {
  Device device = Device::cells;
  /// The files of one library, plain or gzipped. "builtin:generic" names axmed's generic cells, which stand for no real
  /// process. With no files, the cells are Debian's osu018 if that is installed, and otherwise the generic ones.
  std::vector<std::filesystem::path> liberty;
  std::vector<std::string> dont_use;             ///< Patterns, as a shell has them, for the cells to leave out.
  double activity = default_activity;            ///< See `uniform_activity`.
  const std::atomic<bool>* interrupt = nullptr;  ///< Once this is true, the tools are ended and Cancelled is thrown.
  std::function<void(const std::string&)>
      on_note;  ///< Told of a pattern that matches nothing, and of what was assumed.

  // For standard cells.
  /// What energy is measured on. The images count as clean, and the circuit sees them with the noise. With neither
  /// images nor samples, it is a built-in picture.
  StudyParams data;
  std::vector<double> samples;  ///< A signal, which gets no noise.
  /// Whether the power assumes that every signal switches on a share of the clocks, `activity`, and not as the data has
  /// it. That is also so if the share is not the default.
  bool uniform_activity = false;
  bool clock_gating = false;  ///< Gates the clock of any four or more flip-flops with one enable.

  double routing = default_routing;  ///< For a Xilinx FPGA: the period is taken to be so many times the logic's delay.
};

/// A column of numbers, as text or CSV, perhaps under titles and a heading. If several columns hold numbers, `column`
/// must give the heading of one, or its number from 1.
[[nodiscard]] std::vector<double> read_samples(const std::filesystem::path& path);
[[nodiscard]] std::vector<double> read_samples(const std::filesystem::path& path, const std::string& column);

/// In pJ for each result, from a simulation of the cells on the data. It leaves out wires, the clock's tree and a
/// core's memory, and so is an estimate.
struct EnergyParts {
  double clock = 0;
  double logic = 0;  ///< Changes that last to the end of their clock.
  double glitches = 0;
  double leakage = 0;  ///< At the clock that was asked for, or else at the shortest period.

  [[nodiscard]] double total() const { return clock + logic + glitches + leakage; }
};

/// What a device does not have is 0. Later releases may add members.
struct Measurement {
  double area = 0;  ///< In the library's unit, usually square micrometres.
  /// The shortest clock period. On standard cells it ignores wires. On the iCE40, more than half of the seeds reach it.
  /// See `period_is_estimate`.
  double period_ns = 0;
  double power_mw = 0;  ///< An estimate: at 1 GHz, on the data or with a uniform activity.
  int luts = 0;
  int flip_flops = 0;
  int block_rams = 0;
  int cells = 0;                     ///< On the iCE40, logic cells after packing.
  int other_luts = 0;                ///< On a Xilinx FPGA, those that serve as inverters, shift registers or memory.
  std::vector<double> fmax_by_seed;  ///< On the iCE40, in MHz, for each of nextpnr's seeds from 1.
  /// On the iCE40, a command for a shell, which prints those again for the Verilog on its standard input.
  std::string command;
  // On standard cells.
  EnergyParts energy_parts;
  double energy_pj = 0;  ///< Their sum. It is 0 if the library has no tables of power.
  int clock_gates = 0;
  std::int64_t memory_bits = 0;  ///< A core's line memory, which the area and the energy leave out.
  double memory_bits_read = 0;   ///< For each pixel.
  double memory_bits_written = 0;
  std::string netlist;            ///< What was measured, as Verilog.
  std::int64_t memory_words = 0;  ///< The shape of that memory.
  int memory_width = 0;
  // On a Xilinx FPGA.
  int ramb18 = 0;  ///< These two are its block RAMs.
  int ramb36 = 0;
  double logic_ns = 0;  ///< The longest path without routing, from which the period is estimated.
  /// True on a Xilinx FPGA, and on standard cells if OpenSTA is not installed.
  bool period_is_estimate = false;
  bool generic_cells = false;  ///< Whether the figures are on the generic cells, and so stand for no real process.

  [[nodiscard]] double fmax_mhz() const { return 1000 / period_ns; }
  /// How many seeds meet a clock.
  [[nodiscard]] int seeds_within(double clock_ns) const;
};

/// `circuit` describes the Verilog: its format is verilog or stream.
[[nodiscard]] Measurement synthesize(const Network& net, const Target& target, const ExportParams& circuit = {});

/// The areas of a multiplexer, a comparator and a register of this width.
[[nodiscard]] Technology calibrate_cells(const Target& target, int width = 8);

// The same, for one Liberty file or for the iCE40.

struct AsicFigures {
  double area = 0;       ///< In the library's unit, usually square micrometres.
  double period_ns = 0;  ///< The shortest clock period, without wires.
  double power_mw = 0;   ///< An estimate: at 1 GHz, with the same activity on every signal.
};

struct FpgaFigures {
  int luts = 0;
  int flip_flops = 0;
  int block_rams = 0;
  double fmax_mhz = 0;
};

[[nodiscard]] AsicFigures synthesize_asic(const Network& net, const std::filesystem::path& liberty,
                                          const ExportParams& circuit = {}, double activity = default_activity);
[[nodiscard]] FpgaFigures synthesize_ice40(const Network& net, const ExportParams& circuit = {});
[[nodiscard]] Technology calibrate(const std::filesystem::path& liberty, int width = 8);

}  // namespace axmed
