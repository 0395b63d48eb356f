/// The best networks known, built into the library. A name keeps its network for good.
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
  /// As recorded, for choosing among entries. analyze() proves them.
  double q = 0;
  int distance = 0;
  std::string found_by;  ///< The command that finds it again.
};

/// Sorted by inputs, then ordinary before sliding, then by area.
[[nodiscard]] const std::vector<CatalogEntry>& catalog();

/// Throws InputError for an unknown name.
[[nodiscard]] const CatalogEntry& catalog_entry(std::string_view name);

/// The entries with the same inputs or window as `like`, and the same rank, with the best for the goal first. For a
/// footprint with gaps, they are the ordinary ones.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_matches(const Network& like, const Goal& goal);

}  // namespace axmed
