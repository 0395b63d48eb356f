/// Parts of the catalogue. Only the entries that are asked for are read, so a look-up does not slow as it grows.
#pragma once

#include "axmed/catalog.hpp"
#include "axmed/driver.hpp"

namespace axmed {

/// The ordinary networks with so many inputs, or the sliding ones for a window, by area.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_entries(int inputs, bool only_exact = false);
[[nodiscard]] std::vector<const CatalogEntry*> catalog_entries(Window window, bool only_exact = false);
/// Those of the two that suit a network. For a footprint with gaps, the ordinary ones.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_entries(const Network& like, bool only_exact = false);

[[nodiscard]] Origin origin_of(const CatalogEntry& entry);

}  // namespace axmed
