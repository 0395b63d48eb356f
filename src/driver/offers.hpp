/// The first step of a build whose limits are on rank errors, and not on pictures: proposing the networks.
#pragma once

#include "driver/request.hpp"
#include "synthesis/candidates.hpp"

namespace axmed {

/// Returns the caller's `networks`, the catalogue's networks that keep the request's limits on error, and `like`, which
/// is the textbook network. If `max_error` lets low bits be dropped, each network is also offered with fewer bits.
/// Throws InputError if one of the caller's networks does not suit the request.
[[nodiscard]] std::vector<Offer> offers_for(const Network& like, const Request& request,
                                            const Request::Named& networks);

}  // namespace axmed
