/// Collects the offers, and builds candidates from them. The offers are narrowed in two steps: shortlist() ranks them
/// by the cost of the network alone, and best_of() by the forecast of the circuit in one style.
#include "synthesis/candidates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "axmed/catalog.hpp"
#include "network/graph.hpp"
#include "network/sliding.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

/// The pipeline depths that are tried, as levels of nodes or bit planes in one clock cycle; 0 means no pipeline. The
/// steps widen because, at the larger depths, one more level makes little difference.
constexpr std::array depths{1, 2, 3, 4, 5, 6, 8, 11, 16, 0};
/// How many of the smallest exact networks are kept for each style, and likewise how many approximate ones. More than
/// one is kept because synthesis can reverse a forecast difference of a few percent.
constexpr std::size_t networks_kept = 2;
/// How many networks each measure of cost puts on the shortlist. Only shortlisted networks get a forecast.
constexpr std::size_t networks_shortlisted = 4;

/// Returns the exact offers, or else the approximate ones, that are among the best few by area, by operations, or by
/// operations times latency. With `unrolled`, the costs are those of each network's unrolled form.
std::vector<Offer> shortlist(const std::vector<Offer>& all, bool exact, bool unrolled) {
  std::array<std::multimap<double, std::size_t>, 3> rankings;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].exact != exact) continue;
    const Cost cost = cost_of(unrolled ? all[i].network.unrolled() : all[i].network);
    rankings[0].emplace(cost.area, i);
    rankings[1].emplace(cost.ops, i);
    rankings[2].emplace(cost.ops * cost.latency, i);
  }
  std::set<std::size_t> kept;
  for (const auto& ranking : rankings) {
    auto entry = ranking.begin();
    for (std::size_t i = 0; i < std::min(networks_shortlisted, ranking.size()); ++i) kept.insert(entry++->second);
  }
  std::vector<Offer> result;
  result.reserve(kept.size());
  for (const std::size_t i : kept) result.push_back(all[i]);
  return result;
}

/// Returns a copy of `spec` for each style and pipeline depth that can be built. With `rings`, an architecture that
/// supports a ring is also listed with one.
std::vector<CircuitSpec> specs_for(const Network& like, CircuitSpec spec, const DeviceInfo& device, bool rings) {
  Wanted wanted{0,
                spec.selection.narrowed().width,
                like.footprint().window(),
                like.sliding() != nullptr,
                cost_of(like).latency,
                device.standard_cells};
  std::vector<CircuitSpec> specs;
  for (const int depth : depths) {
    wanted.pipeline = depth;
    for (const ArchitectureInfo* arch : architectures()) {
      for (Style style : arch->variants(wanted)) {
        style.arch = arch;
        style.precision = spec.selection.style.precision;
        style.pipeline = depth;
        spec.selection.style = style;
        if (can_build(like.footprint(), spec)) specs.push_back(spec);
        spec.selection.style.ring = true;
        if (rings && listed(arch->options, "ring") && can_build(like.footprint(), spec)) specs.push_back(spec);
      }
    }
  }
  return specs;
}

/// Builds the circuit for an offer in the style of `spec`, and forecasts its size and period.
Candidate make(const Offer& offer, CircuitSpec spec, const BuildParams& request) {
  std::optional<Threshold>& threshold = spec.selection.threshold;
  const bool as_asked = threshold || !offer.threshold;
  if (offer.threshold)
    threshold = {static_cast<std::uint64_t>(*offer.threshold), request.circuit.runtime_threshold,
                 offer.network.footprint().window().height / 2};
  Candidate made{offer.network,
                 spec.selection.style.arch->needs_exact ? "" : offer.name,
                 offer.exact && offer.keep_bits == 0 && as_asked,
                 offer.allowed,
                 spec,
                 build_circuit(offer.network, spec)};
  made.forecast = forecast(*made.circuit.top, info_of(request.target.device).build_model->parts);
  made.threshold = offer.threshold;
  if (request.minimize == Minimize::energy) made.forecast.size = made.forecast.energy;
  return made;
}

/// Returns the candidates that are worth keeping for one style. These are the `networks_kept` smallest, if they are
/// within 5% of the smallest, and the fastest, if the smallest has a period over 5% longer. Retiming a node-for-node
/// circuit is slow, so the offers are compared without retiming.
std::vector<Candidate> best_of(const std::vector<Offer>& offers, const CircuitSpec& spec, const BuildParams& request) {
  CircuitSpec quick = spec;
  if (Style& style = quick.selection.style; style.arch->node_for_node) style.retime = style.half_level = false;
  std::vector<std::pair<Forecast, const Offer*>> ranked;
  ranked.reserve(offers.size());
  for (const Offer& offer : offers) ranked.emplace_back(make(offer, quick, request).forecast, &offer);
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first.size; });
  const auto fastest = std::ranges::min_element(ranked, {}, [](const auto& entry) { return entry.first.period; });
  std::vector<Candidate> kept;
  for (auto entry = ranked.begin(); entry != ranked.end(); ++entry) {
    constexpr double near = 1.05;
    const bool small =
        std::cmp_less(entry - ranked.begin(), networks_kept) && entry->first.size < near * ranked[0].first.size;
    const bool fast = entry == fastest && near * entry->first.period < ranked[0].first.period;
    if (small || fast) kept.push_back(make(*entry->second, spec, request));
  }
  return kept;
}

/// Appends the candidates for one group of offers. The offers in `all` must agree in `keep_bits`, in `allowed`, and in
/// whether they have a threshold.
void add_candidates(const Network& like, CircuitSpec base, const BuildParams& request, const std::vector<Offer>& all,
                    std::vector<Candidate>& candidates) {
  // In both arrays, element 0 holds the exact offers and element 1 the approximate ones.
  const std::array of_nodes{shortlist(all, true, false), shortlist(all, false, false)};
  const std::array of_planes{shortlist(all, true, true), shortlist(all, false, true)};
  base.selection.style.precision = {all[0].keep_bits};
  const std::vector<CircuitSpec> specs =
      specs_for(like, base, info_of(request.target.device), request.minimize == Minimize::energy);
  std::vector<std::vector<Candidate>> by_style(specs.size());
  in_parallel(specs.size(), request.threads, [&](std::size_t i) {
    if (request.target.interrupt != nullptr && request.target.interrupt->load()) throw Cancelled("interrupted");
    const Style& style = specs[i].selection.style;
    if (style.arch->needs_exact) {
      if (!of_nodes[0].empty())
        by_style[i].push_back(
            make({like, "", true, all[0].keep_bits, all[0].allowed, of_nodes[0][0].threshold}, specs[i], request));
      return;
    }
    for (const std::vector<Offer>& offers : style.arch->node_for_node ? of_nodes : of_planes) {
      if (style.ring && !offers.empty() && !offers[0].exact) continue;
      std::ranges::move(best_of(offers, specs[i], request), std::back_inserter(by_style[i]));
    }
  });
  for (std::vector<Candidate>& some : by_style) std::ranges::move(some, std::back_inserter(candidates));
}

}  // namespace

std::vector<Offer> offers_for(const Network& like, const BuildParams& request) {
  const bool errs = request.max_q || request.max_distance;
  const auto shaped = [&](const Network& net) { return shaped_like(net, like).pruned(); };
  const auto fits = [&](const Network& net) {
    return net.inputs() == like.inputs() && net.rank() == like.rank() && net.pruned().size() > 0 &&
           (net.sliding() == nullptr || interchangeable(net, like));
  };
  const auto is_the_clamp = [&](const Network& net) { return clamp_of(shaped(net), analyze(net)) == request.clamp; };
  const auto bearable = [&](double q, int distance) {
    if (request.clamp) return distance == like.inputs() - *request.clamp - like.rank();
    return q <= request.max_q.value_or(q) && distance <= request.max_distance.value_or(errs ? max_inputs : 0);
  };
  std::vector<Offer> all;
  for (const auto& [name, net] : request.networks) {
    if (!fits(net)) throw InputError(name + ": the network has other inputs, another window or rank, or no nodes");
    const RankDistribution quality = analyze(net, {.interrupt = request.target.interrupt});
    if (request.clamp && !is_the_clamp(net))
      throw InputError(fmt::format("{}: the network is not the clamp {}", name, *request.clamp));
    if (!bearable(quality.q, quality.distance())) {
      throw InputError(fmt::format("{}: with Q {:.6g} and a distance of {}, the network errs more than is allowed",
                                   name, quality.q, quality.distance()));
    }
    all.push_back({shaped(net), name, quality.exact()});
  }
  for (const CatalogEntry& entry : catalog()) {
    if (!fits(entry.network) || !bearable(entry.q, entry.distance) || (request.clamp && !is_the_clamp(entry.network)))
      continue;
    all.push_back({shaped(entry.network), "catalog:" + entry.name, entry.distance == 0});
  }
  const bool exact = 2 * request.clamp.value_or(0) == like.inputs() - 1 || !request.clamp;
  all.push_back({like, "", exact});
  if (like.sliding() != nullptr && exact) all.push_back({shaped(generate_exact(like.inputs(), like.rank()))});
  // Low bits are dropped (keep_bits) rather than just left out of comparisons (compare_bits). For the same error,
  // dropping them leaves fewer bits to compare and fewer bits to move.
  const int width = request.circuit.width;
  int kept = width;
  while (kept > 1 && Precision{kept - 1}.max_error(width) <= request.max_error.value_or(0)) --kept;
  for (std::size_t i = 0, whole = all.size(); i < whole && kept < width; ++i)
    all.emplace_back(Offer(all[i])).keep_bits = kept;
  return all;
}

std::vector<Candidate> candidates_for(const Network& like, const CircuitSpec& base, const BuildParams& request,
                                      const std::vector<Offer>& offers) {
  std::map<std::tuple<int, bool, bool>, std::vector<Offer>> groups;
  for (const Offer& offer : offers)
    groups[{offer.keep_bits, offer.allowed, offer.threshold.has_value()}].push_back(offer);
  std::vector<Candidate> candidates;
  for (const auto& [kind, group] : groups) add_candidates(like, base, request, group, candidates);
  return candidates;
}

}  // namespace axmed
