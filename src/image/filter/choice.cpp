#include "image/filter/choice.hpp"

#include <algorithm>

#include "analysis/engines.hpp"
#include "axmed/cost.hpp"
#include "catalog/entries.hpp"

namespace axmed {
namespace {

/// A few frames' worth of time.
constexpr Effort proof_effort{.memory_bytes = std::size_t{1} << 26, .work = 2e7};
/// An operation across the image takes about this many down it, as more of its operands come from memory.
constexpr double across_factor = 1.4;
/// Larger networks carry so much from step to step that it costs more than it saves.
constexpr int most_operations_down = 300;

int operations(const Network& net) { return cost_of(net).ops; }

std::vector<Network> known_exact(const Footprint& footprint, int rank) {
  std::vector<Network> known;
  for (const CatalogEntry* entry : catalog_entries(footprint.window(), true)) {
    if (entry->network.rank() == rank && !footprint.has_gaps()) known.push_back(entry->network);
  }
  return known;
}

Footprint transposed(const Footprint& footprint) {
  const auto [width, height] = footprint.window();
  std::vector<int> places(footprint.size());
  for (int i = 0; i < footprint.size(); ++i) places[i] = footprint.column_of(i) * height + footprint.row_of(i);
  std::ranges::sort(places);
  return {{height, width}, std::move(places)};
}

bool is_exact(const Network& net) {
  auto counts = count_automatically(net, proof_effort);
  return counts && distribution_from(net, std::move(*counts)).exact();
}

Network fastest(std::vector<Network> known, const Footprint& footprint, int rank) {
  return known.empty() ? generate_exact(footprint, rank) : *std::ranges::min_element(known, {}, operations);
}

}  // namespace

Plan plan_filter(const Network& net, int pixel_bytes, bool with_centres) {
  const Footprint footprint = net.footprint();
  Network across = net;
  const std::vector<Network> known = known_exact(footprint, net.rank());
  if (std::ranges::count(known, net) == 0 && !is_exact(net)) return plan_across(*across.sliding(), pixel_bytes);

  across = std::ranges::min(across, fastest(known, footprint, net.rank()), {}, operations);
  // A single row may be all that there is, and a pass down the image would make several.
  if (footprint.window().height == 1) return plan_across(*across.sliding(), pixel_bytes);
  const Footprint turned = transposed(footprint);
  const Network down = turned == footprint ? across : fastest(known_exact(turned, net.rank()), turned, net.rank());
  return operations(down) <= std::min<double>(across_factor * operations(across), most_operations_down)
             ? plan_down(*down.sliding(), pixel_bytes, with_centres)
             : plan_across(*across.sliding(), pixel_bytes);
}

}  // namespace axmed
