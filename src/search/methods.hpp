/// The two search methods. Each takes a normalized goal and proved starts, and improves `best` as it goes.
#pragma once

#include "search/goal.hpp"
#include "search/meter.hpp"

namespace axmed {

void search_fast(const std::vector<Design>& starts, const Aim& goal, const SearchParams& params, Meter& meter,
                 Design& best);

void search_cgp(const Design& start, const Goal& goal, const SearchParams& params, Meter& meter, Design& best);

}  // namespace axmed
