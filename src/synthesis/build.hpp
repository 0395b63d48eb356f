/// The implementation of build(): chooses, proves and exports the best circuit that meets a clock period.
#pragma once

#include "synthesis/candidates.hpp"

namespace axmed {

/// Returns the textbook network for the inputs or the window of `params`: an exact network, or the clamp that was asked
/// for. Throws InputError if the parameters are out of range or contradict each other.
[[nodiscard]] Network textbook_network(const BuildParams& params);

/// The callbacks through which a limit on PSNR takes part in the choice. Both are empty without such a limit. Neither
/// is called until the synthesis tools have been found.
struct ForPictures {
  std::function<std::vector<Offer>()> offers;  ///< Returns the networks to use in place of those from offers_for().
  std::function<PictureScores(const BuiltCircuit& chosen)> scores;  ///< Scores the chosen circuit on images.
};

/// Does the work of build(). The caller must have checked that all options apply, and `params.circuit` must not yet say
/// how the circuit is built.
[[nodiscard]] BuildResult choose_circuit(const BuildParams& params, const ForPictures& pictures = {});

}  // namespace axmed
