#pragma once

#include "synthesis/candidates.hpp"

namespace axmed {

/// The textbook network for a job. Throws InputError for one that makes no sense.
[[nodiscard]] Network textbook_network(const BuildParams& params);

/// What a limit on PSNR brings to a choice. Each is asked once the tools are known to be there.
struct ForPictures {
  std::function<std::vector<Offer>()> offers;
  std::function<PictureScores(const BuiltCircuit& chosen)> scores;
};

/// build(), for options that apply, and a circuit that says nothing yet of how it is built.
[[nodiscard]] BuildResult choose_circuit(const BuildParams& params, const ForPictures& pictures = {});

}  // namespace axmed
