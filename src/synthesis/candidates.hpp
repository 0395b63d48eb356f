/// The circuits among which build() chooses.
#pragma once

#include "circuits/circuit.hpp"
#include "synthesis/device.hpp"

namespace axmed {

struct Candidate {
  Network network;  ///< In the form that is emitted.
  std::string source;
  bool exact = true;
  CircuitSpec spec;
  Circuit circuit;
  Forecast forecast;  ///< Its size is whatever is minimised.
};

/// Every architecture in every way that suits the target, at several depths of pipeline, each with the few networks
/// that are forecast to be best there. `like` is the textbook network for the job, and `base` has been checked.
[[nodiscard]] std::vector<Candidate> candidates_for(const Network& like, const CircuitSpec& base,
                                                    const BuildParams& request);

}  // namespace axmed
