/// Implements generate_exact(), which builds several textbook constructions and keeps the one of least area, and
/// median_of_medians().
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "axmed/cost.hpp"
#include "axmed/network.hpp"
#include "network/footprint.hpp"
#include "network/graph.hpp"
#include "network/sharing.hpp"
#include "network/sliding.hpp"
#include "network/sorters.hpp"

namespace axmed {
namespace {

Network smallest(const std::vector<Network>& candidates) {
  return *std::ranges::min_element(candidates, {}, [](const Network& net) { return cost_of(net).area; });
}

}  // namespace

Network generate_exact(int inputs, std::optional<int> rank) {
  return smallest(exact_constructions(inputs, checked_rank(inputs, rank)));
}

Network generate_exact(Window window, std::optional<int> rank) { return generate_exact(Footprint(window), rank); }

Network generate_exact(const Footprint& footprint, std::optional<int> rank) {
  check_footprint(footprint);
  const int target = checked_rank(footprint.size(), rank);
  std::vector<Network> candidates;
  for (const Sharing& sharing : ways_to_share(footprint)) {
    for (const bool narrow_first : {true, false}) {
      candidates.emplace_back(
          footprint, to_sliding(footprint, sharing, merging_network(footprint, sharing, target, narrow_first)), target);
    }
  }
  if (footprint.has_gaps()) candidates.push_back(generate_exact(footprint.size(), target).on_footprint(footprint));
  return smallest(candidates);
}

Network median_of_medians(const std::vector<Network>& levels, std::optional<int> rank) {
  if (levels.empty()) throw InputError("a median of medians needs at least one level");
  NetworkBuilder builder{.inputs = 1};
  for (const Network& level : levels) {
    builder.inputs *= level.inputs();
    if (builder.inputs > max_inputs) {
      throw InputError(
          fmt::format("the levels multiply to {} inputs or more; the limit is {}", builder.inputs, max_inputs));
    }
  }
  std::vector<Signal> signals(builder.inputs);
  std::iota(signals.begin(), signals.end(), 0);
  for (const Network& level : levels) {
    const Network active = level.pruned();
    std::vector<Signal> outputs;
    for (std::size_t first = 0; first < signals.size(); first += active.inputs()) {
      outputs.push_back(evaluate(active, builder, std::span<const Signal>(signals).subspan(first, active.inputs())));
    }
    signals = std::move(outputs);
  }
  return {builder.inputs, std::move(builder.nodes), signals.front(), rank};
}

}  // namespace axmed
