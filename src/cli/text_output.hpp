/// Results for people to read.
#pragma once

#include <string>
#include <vector>

#include "search/front.hpp"

namespace axmed::cli {

[[nodiscard]] std::string describe(const Network& net);
[[nodiscard]] std::string describe(const Cost& cost);

/// The guarantee, the witnesses, the histogram, the means and the cost. The verdict carries the `conditions`.
[[nodiscard]] std::string text_of(const Design& design, const std::vector<std::string>& conditions = {});
/// The witnesses, the histogram and the means.
[[nodiscard]] std::string figures_of(const RankDistribution& quality);
/// A row for each design.
[[nodiscard]] std::string text_of(const std::vector<NamedDesign>& designs);

/// The first row is the heading. The first column is aligned to the left, and the others to the right.
[[nodiscard]] std::string table(const std::vector<std::vector<std::string>>& rows);

}  // namespace axmed::cli
