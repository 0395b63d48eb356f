/// The short form of a claim of optimality, for a column of a table.
#pragma once

#include <string>
#include <string_view>

#include "axmed/optimal.hpp"

namespace axmed {

/// Returns a mark such as "Q", "D" or "QD*", or "-" if nothing is proved.
[[nodiscard]] std::string mark_of(const Optimality& optimality);

inline constexpr std::string_view marks_explained =
    "Proved optimal by number of comparators, not by area: Q marks the least Q for that many comparators, and D the\n"
    "fewest comparators for that worst-case error. The proof covers networks without fan-out, and with * all networks.";

}  // namespace axmed
