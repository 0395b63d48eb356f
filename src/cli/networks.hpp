/// Networks on the command line: NET arguments, the flags that go with them, and -o.
#pragma once

#include "axmed/io.hpp"
#include "cli/command.hpp"
#include "search/front.hpp"

namespace axmed::cli {

/// Reads a file, standard input or a catalogue entry, and notes on standard error what it assumed.
[[nodiscard]] ReadResult load(const std::string& spec, const ReadOptions& options);
[[nodiscard]] inline Network load_network(const std::string& spec, const ReadOptions& options = {}) {
  return load(spec, options).network;
}

/// Analyses with a progress line. A LimitError names `spec`.
[[nodiscard]] RankDistribution analysis_of(const Network& net, const std::string& spec, AnalysisParams params = {});

/// A file's stem, or a catalogue name.
[[nodiscard]] std::string name_of(const std::string& spec);

/// --rank, and the flags that settle what a text leaves open. A command with an --inputs of its own leaves that out.
void declare_reading(Options& options, ReadOptions& reading, bool with_inputs = true);

/// --cost and --tech.
struct CostFlags {
  std::optional<CostModel> model;
  std::optional<Technology> technology;

  void declare(Options& options, bool with_model = true);
  [[nodiscard]] Goal goal() const {
    return {.model = model.value_or(CostModel::area), .technology = technology.value_or(Technology{})};
  }
};

/// Reads and proves each NET, and each network in each folder. Costs that were not given are taken from the sweep
/// folders among them.
[[nodiscard]] std::vector<NamedDesign> load_designs(const std::vector<std::string>& specs, const ReadOptions& reading,
                                                    CostFlags& costs);

/// Writes to a file and says so, or for "-" writes the network itself to standard output.
void deliver_network(const Network& net, const std::string& path, const Invocation& invocation);

}  // namespace axmed::cli
