/// Measures circuits on an FPGA that nextpnr can place and route. A device's file describes its chip, and takes the
/// functions of its DeviceInfo from here.
#pragma once

#include "synthesis/device.hpp"
#include "synthesis/netlist.hpp"

namespace axmed {

struct Chip {
  std::string_view title;  ///< The part, as in "an iCE40 HX8K".
  Tool placer;
  std::vector<std::string> arguments;  ///< The placer's arguments that select the part.
  std::string_view synthesis;          ///< The Yosys command, without -top.
  int pins = 0;
  int cells = 0;  ///< The logic cells, each with one LUT.
  int block_rams = 0;
  /// If false, the placer cannot place block RAM. A core is then routed with registers at the ports of its line memory.
  bool routes_rams = true;
  /// Counts the LUTs, flip-flops and block RAMs of a netlist.
  Measurement (*count)(const Netlist& netlist) = nullptr;
  /// The delays from which the period is estimated if the placer is not installed. Without them, the placer is
  /// required.
  std::optional<CellDelays> delays;

  /// Whether circuits are placed and routed on this machine.
  [[nodiscard]] bool is_routed() const { return !delays || is_installed(placer); }
  /// Maps circuit.v in `scratch` to net.json, and returns the netlist.
  [[nodiscard]] Netlist map(const Scratch& scratch, const std::string& top) const;
  /// Runs the placer on net.json with the further arguments `more`, and returns what `figure` reads from the report.
  [[nodiscard]] double reported(const Scratch& scratch, const std::vector<std::string>& more,
                                double (*figure)(const nlohmann::json&)) const;
  /// Places and routes the circuit that map() has mapped, once for each seed, and adds the results to `figures`. The
  /// period is the median over the seeds, rounded to the slower side, so that more than half of the seeds meet it.
  /// Throws LimitError if the circuit, which needs `cells_needed` logic cells, does not fit the chip.
  void route(const Scratch& scratch, const Subject& subject, const Netlist& netlist, int cells_needed,
             Measurement& figures) const;
};

/// Returns the end of the header's remark on a routed circuit: its frequencies, and how many seeds met the clock.
[[nodiscard]] std::string routing_remark(const Measurement& figures, const BuildGoal& goal);

/// These are the functions of a DeviceInfo and a BuildModel, for a chip that has `delays`.
[[nodiscard]] Measurement measure_chip(const Flow& flow, const Scratch& scratch, const Subject& subject);
[[nodiscard]] std::string chip_remark(const Measurement& figures, const Target& target, const BuildGoal& goal,
                                      std::string_view what);
[[nodiscard]] std::string chip_caveat(const Target& target);
[[nodiscard]] nlohmann::ordered_json chip_json(const Measurement& figures);
[[nodiscard]] Line chip_line(const Synthesized& result);
[[nodiscard]] std::string chip_footnote(const Target& target, const Pricing& pricing);

}  // namespace axmed
