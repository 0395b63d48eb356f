/// Builds candidates from the offers, and forecasts their size and period. The offers are narrowed in two steps:
/// shortlist() ranks them by the cost of the network alone, and best_of() by the forecast of the circuit in one style.
#include "synthesis/candidates.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "network/footprint.hpp"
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

/// Returns a copy of `spec` for each style and pipeline depth that can be built on `footprint`. With `rings`, an
/// architecture that supports a ring is also listed with one.
std::vector<CircuitSpec> specs_for(const Network& like, const Footprint& footprint, CircuitSpec spec,
                                   const DeviceInfo& device, bool rings) {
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
        if (can_build(footprint, spec)) specs.push_back(spec);
        spec.selection.style.ring = true;
        if (rings && listed(arch->options, "ring") && can_build(footprint, spec)) specs.push_back(spec);
      }
    }
  }
  return specs;
}

/// What the candidates of one build are forecast for.
struct Forecasting {
  const Flow& flow;
  const BuildGoal& goal;
  int threads;
};

/// Returns `spec` with the threshold, the rule of replacement and the centre of an offer.
CircuitSpec with_offer(CircuitSpec spec, const Offer& offer) {
  Switching& switching = spec.selection.switching;
  if (offer.threshold) switching.threshold = offer.threshold;
  if (offer.replacement) switching.replacement = offer.replacement;
  switching.centre_row =
      offer.network.sliding() != nullptr ? offer.network.footprint().centre().row : offer.network.inputs() / 2;
  return spec;
}

/// Builds the circuit for an offer in the style of `asked`, and forecasts its size and period.
Candidate make(const Offer& offer, const CircuitSpec& asked, const Forecasting& request) {
  const Switching& switching = asked.selection.switching;
  const bool as_asked =
      (!offer.threshold || switching.has_threshold()) && (!offer.replacement || switching.replacement);
  CircuitSpec spec = with_offer(asked, offer);
  Candidate made{.network = offer.network,
                 .source = spec.selection.style.arch->needs_exact ? "" : offer.name,
                 .exact = offer.exact && offer.keep_bits == 0 && as_asked,
                 .allowed = offer.allowed,
                 .spec = spec};
  // A forecast would count a single-port memory's spare registers, which synthesis usually removes. The memory's logic
  // is the same in every style, so the forecast does without it.
  spec.video.memory = {};
  made.forecast = forecast(*build_circuit(offer.network, spec).top, request.flow.device.build_model->parts);
  if (request.goal.minimize == Minimize::energy) made.forecast.size = made.forecast.energy;
  return made;
}

/// Returns the candidates that are worth keeping for one style. These are the `networks_kept` smallest, if they are
/// within 5% of the smallest, and the fastest, if the smallest has a period over 5% longer. Retiming a node-for-node
/// circuit is slow, so the offers are compared without retiming.
std::vector<Candidate> best_of(const std::vector<Offer>& offers, const CircuitSpec& spec, const Forecasting& request) {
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

/// Appends the candidates for one group of offers. The offers in `all` must agree in their footprint, `keep_bits`,
/// `allowed` and `replacement`, and in whether they have a threshold.
void add_candidates(const Network& like, CircuitSpec base, const Forecasting& request, const std::vector<Offer>& all,
                    std::vector<Candidate>& candidates) {
  // In both arrays, element 0 holds the exact offers and element 1 the approximate ones.
  const std::array of_nodes{shortlist(all, true, false), shortlist(all, false, false)};
  const std::array of_planes{shortlist(all, true, true), shortlist(all, false, true)};
  base.selection.style.precision = {all[0].keep_bits};
  double memory_size = 0;
  if (base.is_core && request.flow.memory) {
    CircuitSpec own = with_offer(base, all[0]);
    memory_size = request.flow.memory->organise(all[0].network, own, request.goal);
    base.video = own.video;
  }
  const bool of_energy = request.goal.minimize == Minimize::energy;
  const std::vector<CircuitSpec> specs =
      specs_for(like, all[0].network.footprint(), base, request.flow.device, of_energy);
  std::vector<std::vector<Candidate>> by_style(specs.size());
  in_parallel(specs.size(), request.threads, [&](std::size_t i) {
    if (const auto* const stop = request.flow.target.interrupt; stop != nullptr && stop->load())
      throw Cancelled("interrupted");
    const Style& style = specs[i].selection.style;
    if (style.arch->needs_exact) {
      if (of_nodes[0].empty()) return;
      Offer textbook = of_nodes[0][0];
      textbook.network = like;
      return by_style[i].push_back(make(textbook, specs[i], request));
    }
    for (const std::vector<Offer>& offers : style.arch->node_for_node ? of_nodes : of_planes) {
      if (style.ring && !offers.empty() && !offers[0].exact) continue;
      std::ranges::move(best_of(offers, specs[i], request), std::back_inserter(by_style[i]));
    }
  });
  for (std::vector<Candidate>& some : by_style) {
    // Forecasts of energy are in fJ.
    for (Candidate& each : some)
      candidates.emplace_back(std::move(each)).memory_size = (of_energy ? 1000 : 1) * memory_size;
  }
}

}  // namespace

std::vector<Candidate> candidates_for(const Network& like, const CircuitSpec& base, const std::vector<Offer>& offers,
                                      const Flow& flow, const BuildGoal& goal, int threads) {
  std::map<std::tuple<int, bool, bool, std::optional<Replace>, std::string>, std::vector<Offer>> groups;
  for (const Offer& offer : offers) {
    groups[{offer.keep_bits, offer.allowed, offer.threshold.has_value(), offer.replacement.pixels,
            name_of(offer.network.footprint())}]
        .push_back(offer);
  }
  std::vector<Candidate> candidates;
  for (const auto& [kind, group] : groups) add_candidates(like, base, {flow, goal, threads}, group, candidates);
  return candidates;
}

}  // namespace axmed
