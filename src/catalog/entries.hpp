/// Looks up parts of the catalogue. Only the networks that are asked for are parsed, so a look-up stays quick as the
/// catalogue grows.
#pragma once

#include "axmed/catalog.hpp"
#include "axmed/driver.hpp"

namespace axmed {

/// Returns the ordinary networks with this number of inputs, in order of area.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_entries(int inputs, bool only_exact = false);
/// Returns the sliding networks for this window, in order of area.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_entries(Window window, bool only_exact = false);
/// Returns the sliding networks for the window of `like`. If `like` does not slide, or its footprint has gaps, returns
/// the ordinary networks with the same number of inputs.
[[nodiscard]] std::vector<const CatalogEntry*> catalog_entries(const Network& like, bool only_exact = false);

/// Returns how an entry was found, and whether the entry is superseded. The entry must come from the catalogue.
[[nodiscard]] Origin origin_of(const CatalogEntry& entry);

}  // namespace axmed
