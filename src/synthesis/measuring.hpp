/// Synthesises those candidates of a build that could win, until the winner is known.
#pragma once

#include "support/progress.hpp"
#include "synthesis/candidates.hpp"

namespace axmed {

/// A candidate that was synthesised.
struct Measured {
  const Candidate* candidate = nullptr;
  /// A fresh analysis of the candidate's network, so that what is reported does not rest on the catalogue's figures.
  RankDistribution quality;
  Measurement figures;
  double size = 0;  ///< The figure that is minimised.
  bool meets_clock = false;
};

/// Returns the candidates that were synthesised, by their block RAMs, then by their size, and then by their mean
/// squared rank error. Throws LimitError if no candidate fits the device.
[[nodiscard]] std::vector<Measured> measure_contenders(const std::vector<Candidate>& candidates, const Flow& flow,
                                                       const BuildGoal& goal, int threads,
                                                       const OnProgress& on_progress);

/// Returns the index of the first circuit that meets the clock and competes; see Candidate::competes().
[[nodiscard]] std::optional<std::size_t> winner_of(const std::vector<Measured>& ranked, bool exact_only);

}  // namespace axmed
