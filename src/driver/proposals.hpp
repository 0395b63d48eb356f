/// The first two steps of a build that has a limit on PSNR: proposing networks, and scoring them on the pictures with
/// each number of kept bits and each rule of switching.
#pragma once

#include "driver/request.hpp"
#include "driver/training.hpp"

namespace axmed {

/// Returns the networks that a build may use: the catalogue's, the caller's `networks`, and newly trained ones.
[[nodiscard]] std::vector<Offer> propose_networks(const Trainer& trainer, const Request& request,
                                                  const Request::Named& networks);

/// Returns the filters that the build may choose from, with exact networks as a baseline, and whether any filter meets
/// the limits. If none does, the nearest one is included. A video core takes the filters that store the fewest bits,
/// because its line memory is most of its area.
[[nodiscard]] std::pair<std::vector<Offer>, bool> select_filters(const Trainer& trainer, const Request& request,
                                                                 const std::vector<Offer>& pool);

}  // namespace axmed
