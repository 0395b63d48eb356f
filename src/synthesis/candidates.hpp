/// Lists the circuits among which build() chooses. An offer is a network that may be used. A candidate is a whole
/// circuit: an offer, built in one architecture and style with one depth of pipeline.
#pragma once

#include "circuits/circuit.hpp"
#include "synthesis/device.hpp"

namespace axmed {

/// A network from which candidates may be built.
struct Offer {
  Network network;  ///< In the form that is emitted.
  std::string name;
  bool exact = true;
  int keep_bits = 0;                ///< How many top bits of each value are kept; 0 keeps all bits.
  bool allowed = true;              ///< If false, the offer is only a baseline to measure a saving against.
  std::optional<double> threshold;  ///< A threshold that was tuned for this network.
  Replacement replacement;
};

/// A circuit that build() may synthesise.
struct Candidate {
  Network network;
  std::string source;  ///< The offer's name; empty if the architecture ignores the network.
  /// Whether the circuit is exact both in rank and in value, and switches only as the user asked.
  bool exact = true;
  bool allowed = true;
  CircuitSpec spec;
  Forecast forecast;       ///< Of the logic. Its `size` is the figure that is minimised, which may be the energy.
  double memory_size = 0;  ///< The same figure for a core's line memory.

  /// Whether the candidate may win the contest for the best exact circuit or, without `exact_only`, the main contest.
  [[nodiscard]] bool competes(bool exact_only) const { return exact_only ? exact : allowed; }
};

/// Returns candidates for every architecture, in every style that suits the target and at several depths of pipeline.
/// Each such combination is built with the few offers that are forecast to be best for it. `like` is the textbook
/// network, and `base` must already have been checked with it. A core on standard cells gets the best line memory.
[[nodiscard]] std::vector<Candidate> candidates_for(const Network& like, const CircuitSpec& base,
                                                    const std::vector<Offer>& offers, const Flow& flow,
                                                    const BuildGoal& goal, int threads);

}  // namespace axmed
