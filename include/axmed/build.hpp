/// The smallest or the coolest circuit that meets a clock, whatever its architecture.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "axmed/synthesis.hpp"

namespace axmed {

enum class Minimize { area, energy };

struct BuildParams {
  int inputs = 0;  ///< For plain inputs; otherwise give a window.
  std::optional<Window> window;
  std::optional<int> rank;
  double period_ns = 0;
  /// The error that can be borne. With neither, the circuit is exact.
  std::optional<double> max_q;
  std::optional<int> max_distance;
  /// What the circuit must be: its format, name, width, ports and, for a video core, all of that. How it is built, its
  /// architecture and pipelining, is ignored.
  ExportParams circuit;
  Target target;
  /// Networks of the caller's, by name, to consider beside the catalogue's. Each must keep the limits on error.
  std::vector<std::pair<std::string, Network>> networks;
  bool testbench = false;
  bool exhaustive = false;  ///< Synthesises every candidate, not only those that could win.
  int threads = 0;          ///< 0 uses every core.
  /// Called on the thread that called build(), with the number synthesised and the most that are still to come.
  std::function<void(int done, int at_most_left)> on_progress;
  std::string file;  ///< Where the circuit is to go, for a command in its header. By default, its name with .v.
  /// Energy is for standard cells. It also tries rings, which gain most if the target allows clock gating.
  Minimize minimize = Minimize::area;
  /// Allows fewer bits to be kept. In units of the lowest bit, against the exact rank, for every input.
  std::optional<double> max_error;
  /// With a limit, networks are trained on the target's images, and any network and width that meets it is allowed.
  PictureGoal pictures;
  std::optional<std::uint64_t> evaluations;  ///< For each of those searches.
  std::optional<Footprint> footprint;        ///< In place of a window.
  std::optional<int> clamp;                  ///< In place of a rank and its limits: the K of generate_clamp().
  bool weighs_thresholds = true;  ///< Whether a limit on PSNR may be met with a threshold that was not asked for.
  bool prove = true;              ///< As in ExportJob, but a circuit that cannot be proved is still given, with a note.
};

/// A circuit that was synthesised. Later releases may add members.
struct BuiltCircuit {
  Network network;
  std::string source;  ///< catalog:NAME, or the caller's name. Empty for a textbook network, and where none is needed.
  ExportParams circuit;  ///< With the network, what export_network() makes it from.
  RankDistribution quality;
  int latency = 0;  ///< Of the datapath, in clocks.
  Measurement figures;
  double size = 0;           ///< What is minimised: the area, the energy, or an FPGA's logic cells or LUTs.
  bool meets_clock = false;  ///< On the iCE40, with more than half of the seeds that were tried.
  int seeds_met = 0;
  std::optional<double> max_error;  ///< As in Exported.

  /// The flags that give `axmed export` this circuit, beside its architecture and pipeline.
  [[nodiscard]] std::vector<std::string> flags() const;
};

/// Later releases may add members.
struct BuildResult {
  std::vector<BuiltCircuit> candidates;   ///< The smallest first.
  std::optional<std::size_t> chosen;      ///< The smallest that meets the clock, if any does.
  std::optional<std::size_t> best_exact;  ///< Likewise among the exact ones.
  std::size_t fastest = 0;
  int considered = 0;  ///< Candidates, synthesised or not.
  Exported exported;   ///< The chosen one, with its figures in its header.
  Device device = Device::cells;
  std::string measure_again;  ///< For Verilog on the iCE40, a command for a shell that gives its figures from the file.
  std::optional<PictureScores> scores;  ///< The chosen one's, if there is a limit on PSNR.
  bool reached = true;                  ///< If nothing meets that limit, the chosen one is the nearest.

  /// What allowing error saved, as a share of the best exact circuit, if both met the clock.
  [[nodiscard]] std::optional<double> saving() const {
    if (!chosen || !best_exact) return std::nullopt;
    return 1 - candidates[*chosen].size / candidates[*best_exact].size;
  }
};

/// From a frequency or a period with its unit, as in 148.5MHz or 1.1ns. Throws InputError.
[[nodiscard]] double period_ns_of(const std::string& clock);

/// Ranks architectures, pipelinings and the catalogue's networks by a model, and synthesises those that could win.
[[nodiscard]] BuildResult build(const BuildParams& params);

}  // namespace axmed
