/// Formats results as text for people to read.
#pragma once

#include <string>
#include <vector>

#include "axmed/driver.hpp"

namespace axmed::cli {

[[nodiscard]] std::string describe(const Network& net);
[[nodiscard]] std::string describe(const Cost& cost);

/// Describes a design: its cost, its guarantee and figures_of(). The verdict states the `conditions` that it assumes.
[[nodiscard]] std::string text_of(const Design& design, const std::vector<std::string>& conditions = {});
/// Formats the witnesses (inputs that cause the worst errors), the histogram of rank errors and the mean errors.
[[nodiscard]] std::string figures_of(const RankDistribution& quality);
/// Formats a filter's specks, flat PSNR and good pixels changed, each with the exact filter's in brackets.
[[nodiscard]] std::vector<std::string> cells_of(const Looks& own, const Looks& exact);
inline constexpr std::array looks_headings{"specks per megapixel", "flat PSNR dB", "good pixels changed"};

/// Formats the picture scores, and the number of impulses per window that the network is proved to remove. The exact
/// filter's scores are included if the reference is the clean image. `more_than_network` says that a threshold or
/// dropped bits also affect the output, so that the guarantee covers only the network.
[[nodiscard]] std::string text_of(const PictureScores& scores, Reference reference, const RankDistribution& quality,
                                  bool more_than_network);
/// Returns a table with one row for each design.
[[nodiscard]] std::string text_of(const std::vector<NamedDesign>& designs);

/// Formats the Pareto front of cost against `measure`. Without a measure, the text has the fronts for both Q and
/// distance, and the JSON has only the front for Q.
[[nodiscard]] std::string fronts_of(const Collection& all, std::optional<FrontOf> measure, bool json);

/// The caveat that must follow any saving that is reported for a video core on an FPGA.
inline constexpr const char* logic_only = "The saving is for the logic only, and leaves out the block RAMs.";

/// The first row is the heading. The first column is aligned to the left, and the others to the right.
[[nodiscard]] std::string table(const std::vector<std::vector<std::string>>& rows);

}  // namespace axmed::cli
