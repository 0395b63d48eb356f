/// The entry points of the two search methods. Each method takes a goal that has passed through normalized(), and
/// starts that were analysed exactly. A method replaces `best` whenever it has proved a better network.
#pragma once

#include "search/goal.hpp"
#include "search/meter.hpp"

namespace axmed {

/// Searches by simulated annealing, on `params.threads` threads (fast.cpp).
void search_fast(const std::vector<Design>& starts, const Aim& goal, const SearchParams& params, Meter& meter,
                 Design& best);

/// Searches by the published Cartesian genetic programming, on the calling thread (cgp.cpp).
void search_cgp(const Design& start, const Goal& goal, const SearchParams& params, Meter& meter, Design& best);

}  // namespace axmed
