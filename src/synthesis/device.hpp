/// A device is what a circuit is measured on. Each has a file in devices/, and a row in devices/table.cpp.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "axmed/build.hpp"
#include "axmed/driver.hpp"
#include "support/scratch.hpp"
#include "support/table.hpp"
#include "synthesis/forecast.hpp"
#include "synthesis/liberty.hpp"
#include "synthesis/workload.hpp"

namespace axmed {

/// With which a circuit is placed and routed, since one placement can be a fifth faster than the next.
inline constexpr int all_seeds = 8;

struct Flow;

/// A circuit to measure.
struct Subject {
  std::string verilog;
  std::string top;
  const Network& network;  ///< In the form that is emitted.
  const SelectionSpec& selection;
  int latency = 0;
  int seeds = all_seeds;
  int threads = 0;
  double period_ns = 0;  ///< Of the clock that it is for, if there is one.
};

/// A line of a table, as each column's heading and text.
using Line = std::vector<std::pair<std::string, std::string>>;

/// What build() needs of a device.
struct BuildModel {
  Parts parts;
  int most_runs = 0;  ///< Syntheses for one choice, on two cores.
  std::string_view size_name;
  double (*size)(const Measurement& figures) = nullptr;
  /// For a file's header. `what` is empty, or says which circuit was measured.
  std::string (*remark)(const BuiltCircuit& built, const BuildParams& params, std::string_view what) = nullptr;
  /// What its periods leave out, unless it has a placer.
  std::string (*caveat)(const Target& target) = nullptr;
};

struct DeviceInfo {
  std::string_view name;
  std::string_view summary;
  std::string_view options;  ///< Which it takes, of those that not every device does.
  /// Its cells come from Liberty files. Gates are then cheaper than flip-flops, and the area model applies.
  bool standard_cells = false;
  const Tool* placer = nullptr;
  /// The Verilog is circuit.v in the folder.
  Measurement (*measure)(const Flow& flow, const Scratch& scratch, const Subject& subject) = nullptr;
  const BuildModel* build_model = nullptr;

  /// How its figures are shown.
  nlohmann::ordered_json (*json)(const Measurement& figures) = nullptr;
  Line (*line)(const Synthesized& result) = nullptr;
  std::string (*footnote)(const SynthesisRequest& request) = nullptr;
};

[[nodiscard]] const Table<DeviceInfo>& devices();
[[nodiscard]] inline const DeviceInfo& info_of(Device device) { return row_of(devices(), device); }

/// A target, made ready to measure any number of circuits, from any thread.
struct Flow {
  /// For circuits with the window and the interface of this one. Throws SystemError if a tool is missing.
  Flow(Target wanted, const Network& like, const CircuitSpec& spec);

  [[nodiscard]] Measurement measure(const Subject& subject) const;

  Target target;
  const DeviceInfo& device;
  // For standard cells.
  CellLibrary library;
  std::string clock_gate;
  std::optional<Workload> workload;
};

[[nodiscard]] std::string percent(double share);
/// What energy was measured on, and what it leaves out.
[[nodiscard]] std::string energy_note(const Target& target);
/// What the seeds of a placement reached, in MHz.
[[nodiscard]] std::string fmax_range(const Measurement& figures);

/// What every FPGA has, and then `more`.
[[nodiscard]] nlohmann::ordered_json fpga_json(const Measurement& figures, const nlohmann::ordered_json& more);
[[nodiscard]] Line fpga_line(const Synthesized& result, const Line& more);

}  // namespace axmed
