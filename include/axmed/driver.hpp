/// One function for each thing that the commands do with networks. These functions add the catalogue, savings, default
/// budgets and folders to the lower-level headers. Later releases may add members to every struct here.
#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "axmed/design.hpp"
#include "axmed/io.hpp"
#include "axmed/optimal.hpp"
#include "axmed/synthesis.hpp"

namespace axmed {

/// Reads a network from a source, which is a file's path, "-" for standard input, or "catalog:NAME".
[[nodiscard]] ReadResult load_network(const std::string& source, const ReadOptions& options = {});

/// Returns a source's short name: the file's name without its folder and extension, or the NAME of "catalog:NAME".
[[nodiscard]] std::string name_of(const std::string& source);

/// Calls analyze(), and puts `source` at the start of the message of any LimitError.
[[nodiscard]] RankDistribution analyze_source(const Network& net, const std::string& source,
                                              const AnalysisParams& params);

/// Where a catalogue entry comes from.
struct Origin {
  std::string found_by;     ///< The command that found the network.
  int search_version = 0;   ///< The version of the search with which that command finds the network again.
  bool superseded = false;  ///< Whether the entry is no longer the best for any goal.
};

struct NamedDesign {
  std::string name;  ///< The short name; see name_of().
  std::string source;
  Design design;
  std::optional<Origin> origin;  ///< Set by select_from_catalog().
};

/// How networks are priced. A member that is not set takes its value from a sweep folder, if one is loaded, and
/// otherwise has the default of Goal.
struct Pricing {
  std::optional<CostModel> model;
  std::optional<Technology> technology;
  std::optional<int> pipeline;

  /// Returns a goal with this pricing and no limits.
  [[nodiscard]] Goal goal() const {
    return {.model = model.value_or(CostModel::area),
            .technology = technology.value_or(Technology{}),
            .pipeline = pipeline.value_or(1)};
  }
};

/// Networks that have been analysed, and all priced with `pricing`.
struct Collection {
  std::vector<NamedDesign> designs;
  Pricing pricing;
};

struct LoadParams {
  ReadOptions reading;
  Pricing pricing;
  AnalysisParams analysis;
  std::function<void(const std::string&)> on_note;  ///< Called with each assumption made in reading a network.
};

/// Either a string, which is a source as for load_network() or a folder of networks; or a network itself.
using Networks = std::variant<std::string, Network>;

/// Reads, analyses and prices all the networks, in the order given.
[[nodiscard]] Collection load_designs(const std::vector<Networks>& sources, const LoadParams& params = {});

/// Selects entries of the catalogue. The limits are as in Goal. Give at most one of `inputs` and `window`.
struct CatalogQuery {
  std::optional<int> inputs;     ///< Selects the ordinary networks with this many inputs.
  std::optional<Window> window;  ///< Selects the sliding networks on this window.
  std::optional<double> max_q;
  std::optional<int> max_distance;
  std::optional<double> max_cost;
  std::optional<int> max_latency;
  /// Whether to include all superseded entries. Otherwise a superseded entry is included only if no other entry within
  /// the limits is as good.
  bool superseded = false;
  Pricing pricing;
  AnalysisParams analysis;
};

/// Returns the entries that keep every limit, each analysed again. They are grouped by inputs, window and rank, and the
/// cheapest of each group is first.
[[nodiscard]] std::vector<NamedDesign> select_from_catalog(const CatalogQuery& query = {});

/// The measure of error in a Pareto front: Q, or the worst-case rank error.
enum class FrontOf { q, distance };

/// Returns the Pareto front: the networks that no other network beats in both cost and `measure`, with one network for
/// each point. Only networks with the same inputs, window and rank compete, and the cheapest of each such group is
/// first.
[[nodiscard]] std::vector<NamedDesign> pareto_front(std::vector<NamedDesign> designs, CostModel model, FrontOf measure);

struct DesignRequest {
  /// One of `inputs`, `window`, `footprint` and `from` must say which values the network reads.
  std::optional<int> inputs;
  std::optional<Window> window;
  /// The target rank, where 1 is the smallest value. By default the median, or the rank of `from`.
  std::optional<int> rank;
  Goal goal;
  /// In place of `goal.max_cost`: the share of the reference network's cost to save, from 0 to under 1. The reference
  /// is `from` if that is set, and otherwise the best exact network known.
  std::optional<double> saving;
  /// The only network to start from. By default, Method::fast starts from the catalogue's best entry for the goal.
  std::optional<Network> from;
  std::string from_name = "the start";  ///< What messages call the network `from`.
  bool cold = false;  ///< Ignores the catalogue, so that the textbook network is the start and the reference.
  /// The time for a search, which replaces `search.budget.seconds`. The default is 30 seconds, or 10 for each run of a
  /// sweep, and less below 25 inputs. With images, the default is 20 seconds.
  std::optional<double> seconds;
  SearchParams search;
  /// The file to write the network to, if any, or the folder of a sweep. The path is checked before the search starts.
  std::filesystem::path output;
  /// If `data` has images, the search optimises the PSNR on those images instead of Q. It finds the best PSNR within a
  /// limit on cost, or the least cost that meets the limit in `pictures`.
  StudyParams data;
  PictureGoal pictures;
  std::optional<Footprint> footprint;  ///< In place of `window`, for a window with gaps.
  /// With `optimal.prove`, the search is exhaustive. It then has no limit on time unless `seconds` is set.
  OptimalParams optimal;
};

struct DesignReport {
  SearchResult search;
  std::uint64_t seed = 0;
  std::string reference;  ///< A description of the network that the saving is measured against.
  double reference_cost = 0;
  double saving = 0;   ///< 1 - cost / reference_cost.
  std::string misses;  ///< A description of each limit that the network breaks; empty if there is none.
  std::optional<PictureScores> scores;  ///< Set if the request had images.
  std::optional<OptimalResult> proof;   ///< Set if the request had `optimal.prove`.
};

/// Does what `axmed design` does: searches for a network, and writes it to `request.output` if that is set.
[[nodiscard]] DesignReport run_design(const DesignRequest& request);

struct SweepProgress {
  std::size_t finished = 0;  ///< This shard's finished runs, including those that the folder already held.
  std::size_t total = 0;     ///< All of this shard's runs.
};

/// A sweep is a series of searches, called runs, over a range of limits on cost. Each run saves its network in a
/// folder.
struct SweepRequest {
  /// The settings of every run, which must have no limit on cost or Q. Each run uses one thread, and
  /// `each.search.threads` is the number of runs at a time.
  DesignRequest each;
  int points = 20;    ///< The number of limits on cost, in even steps up to the reference network's cost.
  int repeats = 2;    ///< The number of runs for each limit, with different seeds.
  int distances = 0;  ///< Adds runs for each limit on the worst-case rank error from 0 to distances - 1.
  int shard = 1;      ///< Which part of the runs this call does, from 1 to `shards`.
  int shards = 1;     ///< The number of parts that the runs are divided into.
  std::function<void(const SweepProgress&)> on_progress;  ///< Called by one thread at a time.
};

struct SweepReport {
  SweepProgress progress;
  Collection found;  ///< All networks in the folder. Empty if the sweep was interrupted.
};

/// Does those runs of the sweep that the folder `request.each.output` does not hold yet.
[[nodiscard]] SweepReport run_sweep(const SweepRequest& request);

struct SynthesisRequest {
  std::vector<std::pair<std::string, Network>> networks;  ///< Each network, after the name of its source.
  Target target;
  ExportParams circuit;
  /// The areas for Synthesized::model_area. By default they are measured on the target's cells.
  std::optional<Technology> technology;
  std::function<void(std::size_t done)> on_progress;  ///< Called before each network, with the number finished.
};

struct Synthesized {
  std::string name;
  Device device = Device::cells;
  Measurement figures;
  /// The area that CostModel::area predicts. Set only on standard cells, and only for the circuits that the model
  /// describes: plain datapaths of Architecture::nodes.
  std::optional<double> model_area;
  /// Each saving is a share of the first network's figure: 1 - figure / first figure.
  double area_saving = 0;
  double power_saving = 0;
  double lut_saving = 0;
  double flip_flop_saving = 0;
  double energy_saving = 0;
};

/// Does what `axmed synth` does: synthesises each network, and compares it with the first.
[[nodiscard]] std::vector<Synthesized> run_synthesis(const SynthesisRequest& request);

/// A library or an external tool that axmed can work without. Later releases may add members.
struct OptionalPart {
  std::string name;
  bool found = false;   ///< Whether the part can be used, in this build and on this machine.
  std::string version;  ///< Empty if the part is missing or has no version.
  std::string purpose;
};

/// Lists the optional parts. This runs each external tool that is on the PATH, to ask for its version.
[[nodiscard]] std::vector<OptionalPart> optional_parts();

}  // namespace axmed
