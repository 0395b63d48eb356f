/// The layer that the command line and Python share. The option table fills in a Request, and the request's member
/// functions turn the options into calls to the library.
#pragma once

#include "axmed/json.hpp"
#include "codegen/spec.hpp"
#include "driver/values.hpp"
#include "support/progress.hpp"
#include "synthesis/device.hpp"

namespace axmed {

/// The files that options name, apart from the sources and the output. A name is empty if its option was not given.
struct RequestFiles {
  std::string picture;  ///< The image to filter, or to send through a testbench.
  std::string mask;
  std::string samples;
  std::string samples_column;
  std::string bench;
  std::string netlist;
  std::string network;
  std::string preview;
  std::string bundle;  ///< A folder.
};

/// The options that only `build` has.
struct BuildOptions {
  BuildGoal goal;
  std::optional<double> max_error;
  bool weighs_thresholds = true;
  bool prove = true;
  bool gates_clock = true;  ///< Whether clock gates are inserted when energy is minimised.
};

/// The specification of one command. The rows of option_table.cpp point at these fields and at the fields nested in
/// them, and their help texts say what the fields mean.
struct Request {
  std::vector<std::string> sources;  ///< Positional arguments: networks, levels of a median of medians, or files.
  std::string output;
  RequestFiles files;
  ReadOptions reading;  ///< Every command takes its rank from here.
  CatalogQuery limits;  ///< Every command takes its shape, limits, pricing and analysis settings from here.
  std::optional<Footprint> footprint;
  std::optional<Centre> centre;  ///< If a shape was given too, conclude() puts the centre into `footprint`.
  std::optional<int> clamp;
  bool exact = false;
  std::optional<double> seconds;
  std::optional<std::uint64_t> evaluations;
  std::uint64_t seed = 1;
  int threads = 0;
  options::Values from;  ///< The networks of the option `from`.

  bool expect_exact = false;
  bool front = false;
  bool names = false;
  std::optional<FrontOf> by;
  SweepRequest search;

  ExportSpec circuit;  ///< Every command takes its precision, threshold and Bayer setting from here.
  bool sync = false;   ///< conclude() turns this into the circuit's format.
  ExportJob job;
  Target device;  ///< Every command takes its images and noise settings from `device.data`.
  PictureGoal quality;
  BuildOptions building;
  bool plots_quality = false;
  bool plots_energy = false;

  std::optional<int> page;
  std::optional<int> window_depth;  ///< The D of a window WxHxD.
  FilterParams filtering;
  bool has_border = false;  ///< Whether the user chose the border, of a filter or of a core.

  HardwareInterface hardware;
  SoftwareInterface software;

  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(const std::string&)> on_note = [](const std::string& /*text*/) {};
  OnProgress on_progress = [](const Progress& /*now*/) {};

  /// load(), network() and proved() read networks, and report the reader's assumptions to `on_note`. network() reads
  /// the first source, and proved() also analyses every network.
  [[nodiscard]] ReadResult load(const std::string& source, const ReadOptions& how = {}) const;
  [[nodiscard]] Network network() const { return load(sources.at(0), reading).network; }
  [[nodiscard]] Collection proved(const std::vector<Networks>& all) const;
  /// Returns the footprint or the window, if either was given.
  [[nodiscard]] std::optional<Footprint> shape() const;
  /// Returns the network placed on shape(), or unchanged if no shape was given.
  [[nodiscard]] Network shaped(const Network& net) const;

  [[nodiscard]] AnalysisParams analysis() const;
  [[nodiscard]] Target target() const;
  [[nodiscard]] FilterParams filter() const;
  /// Returns the border mode for a sliding network. This is `usual`, unless the user chose no border and the network is
  /// a clamp that would leave hot pixels at the edge with `usual`. In that case `on_note` is told which border is taken
  /// instead, or that no border helps. `is_possible` restricts the alternatives.
  [[nodiscard]] Border border_for(
      const Network& net, Border usual,
      const std::function<bool(Border)>& is_possible = [](Border /*border*/) { return true; }) const;
  /// Returns the circuit's specification. For a video core, the border is the one that border_for() chooses.
  [[nodiscard]] ExportSpec circuit_for(const Network& net) const;
  /// Throws if the preview could not be written, so that the failure comes before the search.
  void check_preview() const;
  /// Throws if a bundle's files could not be written to the folder that was named for it, or would take the place of
  /// another file of the request.
  void check_bundle(const Exported& exported) const;
  /// Writes a bundle's files, if a folder was named for it.
  void write_bundle(const Exported& exported) const;
  /// Writes the netlist, if a file was named for it.
  void write_netlist(const Measurement& figures) const;
  /// Warns of flags that have no effect. They are not refused, to stay compatible with releases that accept them.
  void note_idle_flags() const;

  /// Networks, each with the name of its source.
  using Named = std::vector<std::pair<std::string, Network>>;
  [[nodiscard]] Network exact_network() const;
  [[nodiscard]] Network clamp_network() const;
  /// Returns the catalogue's entries that the options select.
  [[nodiscard]] std::vector<NamedDesign> entries() const;
  /// For design() and sweep(), each value in `from` must already hold its network as an object.
  [[nodiscard]] DesignReport design() const;
  [[nodiscard]] SweepReport sweep() const;
  [[nodiscard]] Exported exported(const Network& net) const;
  [[nodiscard]] std::vector<Synthesized> synthesize(Named networks) const;
  [[nodiscard]] BuildResult build(const Named& networks) const;
  [[nodiscard]] std::vector<Evaluation> evaluate(const std::vector<NamedDesign>& designs) const;
  [[nodiscard]] Placement place(const Network& net) const;
  [[nodiscard]] std::string report(const Collection& networks) const;
  [[nodiscard]] CheckResult check() const;
};

}  // namespace axmed
