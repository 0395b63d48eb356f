/// The catalogue: the best networks known, built into the library. A name always refers to the same network, also in
/// later releases.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "axmed/design.hpp"

namespace axmed {

struct CatalogEntry {
  std::string name;
  Network network;
  /// The mean squared rank error and the worst-case rank error, as recorded for choosing among entries. Call analyze()
  /// to prove them.
  double q = 0;
  int distance = 0;
  std::string found_by;  ///< The command that finds this network again.
};

/// Returns all entries. They are sorted by number of inputs, then with ordinary networks before sliding ones, and then
/// by area.
[[nodiscard]] const std::vector<CatalogEntry>& catalog();

/// Returns the entry of this name. Throws InputError for an unknown name.
[[nodiscard]] const CatalogEntry& catalog_entry(std::string_view name);

/// Returns the entries that have the same number of inputs or the same window as `like`, and the same rank. The best
/// entry for the goal is first, and entries that break the goal's limits are included. If `like` has a footprint with
/// gaps, the matches are the ordinary networks with as many inputs.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_matches(const Network& like, const Goal& goal);

}  // namespace axmed
