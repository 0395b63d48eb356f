/// All that a command can be asked, from the command line or from Python, and the calls to the library that follow.
#pragma once

#include "axmed/json.hpp"
#include "driver/values.hpp"

namespace axmed {

struct Request {
  std::vector<std::string> sources;  ///< Networks, levels or files.
  std::string output;
  ReadOptions reading;  ///< Its rank is every command's.
  CatalogQuery limits;  ///< Its shape, limits, pricing and analysis are every command's.
  std::optional<Footprint> footprint;
  std::optional<int> clamp;
  bool exact = false;
  std::optional<double> seconds;
  std::optional<std::uint64_t> evaluations;
  std::uint64_t seed = 1;
  int threads = 0;
  options::Values from;

  bool expect_exact = false;
  bool front = false;
  bool names = false;
  std::optional<FrontOf> by;
  SweepRequest search;

  std::optional<ExportFormat> format;
  std::optional<std::string> name;
  ExportParams circuit;
  bool framed = false;
  ExportJob job;
  std::string bench_file;
  Target device;  ///< Its data is every command's.
  std::string samples_file;
  std::string samples_column;
  std::string netlist_file;
  Minimize minimize = Minimize::area;
  bool no_clock_gating = false;
  std::optional<double> max_error;
  PictureGoal quality;
  bool weighs_thresholds = true;
  std::string network_file;
  bool plots_quality = false;
  bool plots_energy = false;
  double period_ns = 0;
  bool exhaustive = false;
  bool proves_build = true;

  std::string picture;
  std::optional<int> page;
  FilterParams filtering;
  std::optional<double> border_value;
  bool has_border = false;  ///< Whether the user chose the border, of a filter or of a core.

  HardwareInterface hardware;
  SoftwareInterface software;

  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(const std::string&)> on_note;
  /// Told, from any thread, of the share that is done, if that is known, and of what is going on.
  std::function<void(std::optional<double>, const std::string&)> on_progress;

  /// These tell `on_note` of what they assumed.
  [[nodiscard]] ReadResult load(const std::string& source, const ReadOptions& how = {}) const;
  [[nodiscard]] Network network() const { return load(sources.at(0), reading).network; }
  [[nodiscard]] Collection proved(const std::vector<Networks>& all) const;
  /// The footprint or the window, if one was given; and a network on it.
  [[nodiscard]] std::optional<Footprint> shape() const;
  [[nodiscard]] Network shaped(const Network& net) const;

  [[nodiscard]] AnalysisParams analysis() const;
  [[nodiscard]] Target target() const;
  [[nodiscard]] FilterParams filter() const;
  /// The border for a sliding network: `usual`, unless the user gave none and the network is a clamp that would then
  /// leave hot pixels at the edge. Tells `on_note` of the border that it takes instead, or that none will do.
  [[nodiscard]] Border border_for(
      const Network& net, Border usual,
      const std::function<bool(Border)>& is_possible = [](Border /*border*/) { return true; }) const;
  /// The circuit's options, with such a border if the circuit is a core.
  [[nodiscard]] ExportParams circuit_for(const Network& net) const;

  using Named = std::vector<std::pair<std::string, Network>>;
  [[nodiscard]] Network exact_network() const;
  [[nodiscard]] Network clamp_network() const;
  [[nodiscard]] std::vector<NamedDesign> entries() const;
  /// For these two, `from` must hold its network.
  [[nodiscard]] DesignReport design() const;
  [[nodiscard]] SweepReport sweep() const;
  [[nodiscard]] Exported exported(const Network& net) const;
  [[nodiscard]] std::vector<Synthesized> synthesize(Named networks) const;
  [[nodiscard]] BuildResult build(Named networks) const;
  [[nodiscard]] std::vector<Evaluation> evaluate(const std::vector<NamedDesign>& designs) const;
  [[nodiscard]] Placement place(const Network& net) const;
  [[nodiscard]] std::string report(const Collection& networks) const;
  [[nodiscard]] CheckResult check() const;
};

}  // namespace axmed
