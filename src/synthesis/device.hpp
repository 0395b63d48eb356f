/// The interface to the devices on which circuits are measured: standard cells and FPGAs. Each device has a file in
/// devices/, and a row in devices/table.cpp.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "axmed/build.hpp"
#include "axmed/driver.hpp"
#include "circuits/circuit.hpp"
#include "support/scratch.hpp"
#include "support/table.hpp"
#include "synthesis/forecast.hpp"
#include "synthesis/mapping.hpp"
#include "synthesis/memory.hpp"
#include "synthesis/workload.hpp"

namespace axmed {

/// The number of seeds with which a circuit is placed and routed. Several are needed because one placement can be a
/// fifth faster than the next.
inline constexpr int all_seeds = 8;

struct Chip;
struct Flow;

/// A circuit to measure.
struct Subject {
  std::string verilog;
  const Circuit& circuit;
  const Network& network;  ///< In the form that is emitted.
  const CircuitSpec& spec;
  int seeds = all_seeds;  ///< The number of placements, on a device that has a placer.
  int threads = 0;
  BuildGoal goal;

  [[nodiscard]] const std::string& top() const { return circuit.top->name(); }
};

/// One row of a printed table, as the heading and the text of each column.
using Line = std::vector<std::pair<std::string, std::string>>;

/// What build() needs of a device.
struct BuildModel {
  Parts parts;                 ///< The costs from which forecasts are made.
  int most_runs = 0;           ///< The budget of syntheses for one choice, on two cores.
  std::string_view size_name;  ///< What `size` measures, such as "area" or "LUTs".
  double (*size)(const Measurement& figures) = nullptr;
  /// Returns the sentences that report the measurement in the generated file's header. `what` is empty, or says which
  /// circuit was measured in place of the one in the file.
  std::string (*remark)(const Measurement& figures, const Target& target, const BuildGoal& goal,
                        std::string_view what) = nullptr;
  /// Returns a note on what the device's periods leave out. It is null if they leave out nothing.
  std::string (*caveat)(const Target& target) = nullptr;
};

/// A row of the table of devices.
struct DeviceInfo {
  std::string_view name;
  std::string_view summary;
  std::string_view options;  ///< The device-specific options that this device takes, separated by spaces.
  /// Whether the cells come from Liberty files. Gates are then cheaper than flip-flops, and the area model applies.
  bool standard_cells = false;
  const Chip* chip = nullptr;  ///< Null unless the device is an FPGA that nextpnr can place and route.
  /// Synthesises and measures a circuit, whose Verilog is already in `scratch` as circuit.v.
  Measurement (*measure)(const Flow& flow, const Scratch& scratch, const Subject& subject) = nullptr;
  const BuildModel* build_model = nullptr;

  /// These show the device's figures: as JSON, as a row of a table, and as the note below that table.
  nlohmann::ordered_json (*json)(const Measurement& figures) = nullptr;
  Line (*line)(const Synthesized& result) = nullptr;
  std::string (*footnote)(const Target& target, const Pricing& pricing) = nullptr;
};

[[nodiscard]] const Table<DeviceInfo>& devices();
[[nodiscard]] inline const DeviceInfo& info_of(Device device) { return row_of(devices(), device); }

/// A target whose tools have been found and whose library and data have been loaded. It can measure any number of
/// circuits, from any thread.
struct Flow {
  /// Prepares to measure circuits that have the window of `like` and the interface of `spec`. Throws SystemError if a
  /// tool is missing.
  Flow(Target wanted, const Network& like, const CircuitSpec& spec);

  [[nodiscard]] Measurement measure(const Subject& subject) const;
  /// Returns how a circuit is mapped to standard cells.
  [[nodiscard]] Mapping mapping_of(const Subject& subject) const;

  Target target;
  const DeviceInfo& device;
  // The remaining members are set only for standard cells.
  CellLibrary library;
  ClockGate clock_gate;
  std::optional<Workload> workload;
  std::optional<MemoryPrices> memory;
};

/// Formats a share as a percentage: 0.125 gives "12.5%".
[[nodiscard]] std::string percent(double share);
/// Returns a note that says on which data energy is measured, and what the measurement leaves out.
[[nodiscard]] std::string energy_note(const Target& target);
/// Returns sentences on the line memory of a core on standard cells: its size, its macros, and its share of the totals.
[[nodiscard]] std::string memory_note(const Measurement& figures);
/// Formats the range of maximum clock frequencies over the placement seeds, in MHz.
[[nodiscard]] std::string fmax_range(const Measurement& figures);

[[nodiscard]] inline double all_luts(const Measurement& figures) { return figures.luts + figures.other_luts; }

/// These return the figures that every FPGA has (LUTs, flip-flops and block RAMs), followed by `more`.
[[nodiscard]] nlohmann::ordered_json fpga_json(const Measurement& figures, const nlohmann::ordered_json& more);
[[nodiscard]] Line fpga_line(const Synthesized& result, const Line& more);

}  // namespace axmed
