/// What the commands do with networks, a call for each: with the catalogue, savings, default budgets and folders.
/// Later releases may add members to every struct here.
#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "axmed/design.hpp"
#include "axmed/io.hpp"
#include "axmed/synthesis.hpp"

namespace axmed {

/// A source is a file, - for standard input, or catalog:NAME.
[[nodiscard]] ReadResult load_network(const std::string& source, const ReadOptions& options = {});

/// A file's stem, or a catalogue name.
[[nodiscard]] std::string name_of(const std::string& source);

/// analyze(), with the source in the message of a LimitError.
[[nodiscard]] RankDistribution analyze_source(const Network& net, const std::string& source,
                                              const AnalysisParams& params);

/// Where a catalogue entry comes from.
struct Origin {
  std::string found_by;
  int search_version = 0;   ///< That command finds it again with this version of the search.
  bool superseded = false;  ///< Whether it is no longer the best at anything.
};

struct NamedDesign {
  std::string name;
  std::string source;
  Design design;
  std::optional<Origin> origin;  ///< For a selection from the catalogue.
};

/// How networks are priced. What is not set is a sweep folder's own, or else as in Goal.
struct Pricing {
  std::optional<CostModel> model;
  std::optional<Technology> technology;
  std::optional<int> pipeline;

  /// A goal without limits.
  [[nodiscard]] Goal goal() const {
    return {.model = model.value_or(CostModel::area),
            .technology = technology.value_or(Technology{}),
            .pipeline = pipeline.value_or(1)};
  }
};

/// Networks that have been proved, and priced alike.
struct Collection {
  std::vector<NamedDesign> designs;
  Pricing pricing;
};

struct LoadParams {
  ReadOptions reading;
  Pricing pricing;
  AnalysisParams analysis;
  std::function<void(const std::string&)> on_note;  ///< Told of what was assumed in reading.
};

/// A source, a folder of networks, or a network.
using Networks = std::variant<std::string, Network>;

/// Reads and proves them all, in order.
[[nodiscard]] Collection load_designs(const std::vector<Networks>& sources, const LoadParams& params = {});

struct CatalogQuery {
  std::optional<int> inputs;  ///< Ordinary networks only.
  std::optional<Window> window;
  std::optional<double> max_q;
  std::optional<int> max_distance;
  std::optional<double> max_cost;
  std::optional<int> max_latency;
  bool superseded = false;  ///< Also those. Otherwise one is given only if no other that keeps the limits is as good.
  Pricing pricing;
  AnalysisParams analysis;
};

/// The entries that keep every limit, proved afresh, the cheapest first.
[[nodiscard]] std::vector<NamedDesign> select_from_catalog(const CatalogQuery& query = {});

enum class FrontOf { q, distance };

/// The networks that no other beats in both cost and Q, or in both cost and worst-case distance; one for each point,
/// the cheapest first. Only networks that do the same job compete.
[[nodiscard]] std::vector<NamedDesign> pareto_front(std::vector<NamedDesign> designs, CostModel model, FrontOf measure);

struct DesignRequest {
  /// One of these, or `from`, says what the network is for.
  std::optional<int> inputs;
  std::optional<Window> window;
  std::optional<int> rank;
  Goal goal;
  std::optional<double> saving;  ///< A limit on cost, as the share to save on the reference.
  std::optional<Network> from;   ///< The only start, and the reference. Otherwise those are the catalogue's best.
  std::string from_name = "the start";
  bool cold = false;  ///< Leaves the catalogue alone, for the textbook network.
  /// In place of the seconds in `search`. By default 30, or 10 in a sweep, and less below 25 inputs.
  std::optional<double> seconds;
  SearchParams search;
  /// The file for the network, or the folder of a sweep. It is checked before the search.
  std::filesystem::path output;
  /// With images, the search is for their PSNR, and not for Q: the best within a cost, or the least cost for
  /// `pictures`.
  StudyParams data;
  PictureGoal pictures;
  std::optional<Footprint> footprint;  ///< In place of a window.
};

struct DesignReport {
  SearchResult search;
  std::uint64_t seed = 0;
  std::string reference;  ///< What the saving is measured against, in words.
  double reference_cost = 0;
  double saving = 0;
  std::string misses;  ///< Each limit that the network breaks, in words.
  std::optional<PictureScores> scores;
};

[[nodiscard]] DesignReport run_design(const DesignRequest& request);

struct SweepProgress {
  std::size_t finished = 0;  ///< Of this shard's runs, those found in the folder included.
  std::size_t total = 0;
};

struct SweepRequest {
  /// Without a limit on cost or Q. Each run has one thread, and its threads are the runs at a time.
  DesignRequest each;
  int points = 20;  ///< Targets for the cost, in even steps up to the reference's.
  int repeats = 2;
  int distances = 0;  ///< There is also a run for each limit on distance below this.
  int shard = 1;      ///< From 1.
  int shards = 1;
  std::function<void(const SweepProgress&)> on_progress;  ///< Called by one thread at a time.
};

struct SweepReport {
  SweepProgress progress;
  Collection found;  ///< All that the folder holds. Empty if the sweep was interrupted.
};

/// Does the runs that the folder does not have yet.
[[nodiscard]] SweepReport run_sweep(const SweepRequest& request);

struct SynthesisRequest {
  std::vector<std::pair<std::string, Network>> networks;  ///< By source.
  Target target;
  ExportParams circuit;
  std::optional<Technology> technology;               ///< For the model. By default it is measured on the cells.
  std::function<void(std::size_t done)> on_progress;  ///< Called before each network.
};

struct Synthesized {
  std::string name;
  Device device = Device::cells;
  Measurement figures;
  std::optional<double> model_area;  ///< For the circuits that the `area` cost describes.
  /// Against the first network.
  double area_saving = 0;
  double power_saving = 0;
  double lut_saving = 0;
  double flip_flop_saving = 0;
  double energy_saving = 0;
};

[[nodiscard]] std::vector<Synthesized> run_synthesis(const SynthesisRequest& request);

/// A library or an outside tool that axmed can do without. Later releases may add members.
struct OptionalPart {
  std::string name;
  bool found = false;   ///< Whether it can be used, in this build and on this machine.
  std::string version;  ///< Empty if it has none, or is missing.
  std::string purpose;
};

/// Runs each outside tool that is on the PATH, to ask for its version.
[[nodiscard]] std::vector<OptionalPart> optional_parts();

}  // namespace axmed
