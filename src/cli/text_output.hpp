/// Results for people to read.
#pragma once

#include <string>
#include <vector>

#include "axmed/driver.hpp"

namespace axmed::cli {

[[nodiscard]] std::string describe(const Network& net);
[[nodiscard]] std::string describe(const Cost& cost);

/// The guarantee, the witnesses, the histogram, the means and the cost. The verdict carries the `conditions`.
[[nodiscard]] std::string text_of(const Design& design, const std::vector<std::string>& conditions = {});
/// The witnesses, the histogram and the means.
[[nodiscard]] std::string figures_of(const RankDistribution& quality);
/// The scores beside the exact filter's, and the guarantee in impulses.
[[nodiscard]] std::string text_of(const PictureScores& scores, Reference reference, const RankDistribution& quality,
                                  bool more_than_network);
/// A row for each design.
[[nodiscard]] std::string text_of(const std::vector<NamedDesign>& designs);

/// Without a measure, text has both fronts, and JSON the one of Q.
[[nodiscard]] std::string fronts_of(const Collection& all, std::optional<FrontOf> measure, bool json);

/// What must follow any saving of a video core.
inline constexpr const char* logic_only =
    "The saving is for the logic only. With its line memory, which is often the larger part, the core saves less.";

/// The first row is the heading. The first column is aligned to the left, and the others to the right.
[[nodiscard]] std::string table(const std::vector<std::vector<std::string>>& rows);

}  // namespace axmed::cli
