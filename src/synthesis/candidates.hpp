/// The circuits among which build() chooses.
#pragma once

#include "circuits/circuit.hpp"
#include "synthesis/device.hpp"

namespace axmed {

/// A network that a circuit may have.
struct Offer {
  Network network;  ///< In the form that is emitted.
  std::string name;
  bool exact = true;
  int keep_bits = 0;                ///< If not all.
  bool allowed = true;              ///< Otherwise it is only there to measure a saving against.
  std::optional<double> threshold;  ///< One that was tuned for it.
};

struct Candidate {
  Network network;
  std::string source;
  bool exact = true;  ///< In rank and in value, under no threshold but one that was asked for.
  bool allowed = true;
  CircuitSpec spec;
  Circuit circuit;
  Forecast forecast;                ///< Its size is whatever is minimised.
  std::optional<double> threshold;  ///< The offer's.

  [[nodiscard]] bool competes(bool exact_only) const { return exact_only ? exact : allowed; }
};

/// The caller's networks and the catalogue's that keep the limits on error. `like` is the textbook network for the job.
[[nodiscard]] std::vector<Offer> offers_for(const Network& like, const BuildParams& request);

/// Every architecture in every way that suits the target, at several depths of pipeline, each with the few networks
/// that are forecast to be best there. `base` has been checked.
[[nodiscard]] std::vector<Candidate> candidates_for(const Network& like, const CircuitSpec& base,
                                                    const BuildParams& request, const std::vector<Offer>& offers);

}  // namespace axmed
