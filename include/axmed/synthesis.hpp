/// Real figures from Yosys, OpenSTA and nextpnr. A tool that is missing or fails throws SystemError.
#pragma once

#include <filesystem>

#include "axmed/cost.hpp"
#include "axmed/export.hpp"

namespace axmed {

inline constexpr double default_activity = 0.2;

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

/// `circuit` describes the Verilog: its format is verilog or stream. `activity` is the share of clocks on which
/// each signal is taken to switch.
[[nodiscard]] AsicFigures synthesize_asic(const Network& net, const std::filesystem::path& liberty,
                                          const ExportParams& circuit = {}, double activity = default_activity);

/// Places and routes on an iCE40 HX8K.
[[nodiscard]] FpgaFigures synthesize_ice40(const Network& net, const ExportParams& circuit = {});

/// The areas of a multiplexer, a comparator and a register of this width.
[[nodiscard]] Technology calibrate(const std::filesystem::path& liberty, int width = 8);

}  // namespace axmed
