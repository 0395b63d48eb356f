/// Loads networks by name, from files, folders, standard input and the catalogue, and selects entries of the catalogue.
#include <fmt/format.h>

#include <algorithm>

#include "axmed/driver.hpp"
#include "catalog/entries.hpp"
#include "network/graph.hpp"
#include "search/front.hpp"
#include "search/sweep.hpp"
#include "support/files.hpp"

namespace axmed {
namespace {

constexpr std::string_view catalog_prefix = "catalog:";

/// Fills in the cost model, technology and pipeline that `given` leaves open, from the sweep folders among `sources`.
/// Throws InputError if the sweeps disagree on such a setting.
Pricing with_sweeps_own(const Pricing& given, const std::vector<Networks>& sources) {
  Pricing pricing = given;
  for (const Networks& networks : sources) {
    if (!std::holds_alternative<std::string>(networks)) continue;
    const auto& source = std::get<std::string>(networks);
    const std::optional<Goal> swept = sweep_costs(source);
    if (!swept) continue;
    const auto areas = [](const Technology& of) { return std::array{of.mux, of.comparator, of.reg}; };
    if (!given.model && pricing.model.value_or(swept->model) != swept->model)
      throw InputError(fmt::format("{}: the sweeps have different cost models; choose one with `cost`", source));
    if (!given.technology && areas(pricing.technology.value_or(swept->technology)) != areas(swept->technology))
      throw InputError(fmt::format("{}: the sweeps have different technologies; choose one with `tech`", source));
    if (!given.pipeline && pricing.pipeline.value_or(swept->pipeline) != swept->pipeline)
      throw InputError(fmt::format("{}: the sweeps have different pipelines; choose one with `pipeline`", source));
    pricing = {given.model.value_or(swept->model), given.technology.value_or(swept->technology),
               given.pipeline.value_or(swept->pipeline)};
  }
  return pricing;
}

std::vector<const CatalogEntry*> entries_for(const CatalogQuery& query) {
  if (query.inputs && query.window) throw InputError("give `inputs` or `window`, not both");
  const bool exact = query.max_distance == 0 || query.max_q == 0;
  if (query.inputs) return catalog_entries(*query.inputs, exact);
  if (query.window) return catalog_entries(*query.window, exact);
  std::vector<const CatalogEntry*> all;
  for (const CatalogEntry& entry : catalog()) all.push_back(&entry);
  return all;
}

}  // namespace

ReadResult load_network(const std::string& source, const ReadOptions& options) {
  if (source == "-") return parse_network(read_stream(stdin, "<stdin>"), "<stdin>", options);
  if (!source.starts_with(catalog_prefix)) return read_network(source, options);
  const Network& net = catalog_entry(source.substr(catalog_prefix.size())).network;
  return parse_network(to_text(net, net.sliding() != nullptr ? Format::json : Format::cha), source, options);
}

std::string name_of(const std::string& source) {
  return source.starts_with(catalog_prefix) ? source.substr(catalog_prefix.size())
                                            : std::filesystem::path(source).stem().string();
}

RankDistribution analyze_source(const Network& net, const std::string& source, const AnalysisParams& params) {
  if (params.interrupt != nullptr && *params.interrupt) throw Cancelled("interrupted");
  try {
    return analyze(net, params);
  } catch (const Cancelled& error) {
    throw Cancelled(fmt::format("{}: {}", source, error.what()));
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", source, error.what()));
  }
}

Collection load_designs(const std::vector<Networks>& sources, const LoadParams& params) {
  Collection all{.pricing = with_sweeps_own(params.pricing, sources)};
  const auto prove = [&](const std::string& source, const Network& net) {
    all.designs.push_back({name_of(source),
                           source,
                           {net, analyze_source(net, source, params.analysis), all.pricing.goal().cost_of(net)}});
  };
  const auto add = [&](const std::string& source) {
    const auto [net, assumptions] = load_network(source, params.reading);
    for (const std::string& assumption : assumptions) {
      if (params.on_note) params.on_note(fmt::format("{}: assumed: {}", source, assumption));
    }
    prove(source, net);
  };
  for (const Networks& networks : sources) {
    if (const auto* net = std::get_if<Network>(&networks)) {
      prove(fmt::format("network {}", all.designs.size() + 1), *net);
      continue;
    }
    const auto& source = std::get<std::string>(networks);
    if (std::error_code error; !std::filesystem::is_directory(source, error)) {
      add(source);
      continue;
    }
    const auto paths = networks_in(source);
    if (paths.empty() && !sweep_costs(source))
      throw InputError(fmt::format("{}: the folder has no .cha or .json file", source));
    for (const auto& path : paths) add(path.string());
  }
  return all;
}

std::vector<NamedDesign> select_from_catalog(const CatalogQuery& query) {
  const Goal costs = query.pricing.goal();
  std::vector<std::pair<const CatalogEntry*, Cost>> within;
  for (const CatalogEntry* entry : entries_for(query)) {
    const Cost cost = costs.cost_of(entry->network);
    const auto over = [](auto value, const auto& limit) { return limit && value > *limit; };
    if (!over(entry->q, query.max_q) && !over(entry->distance, query.max_distance) &&
        !over(cost.in(costs.model), query.max_cost) && !over(cost.latency, query.max_latency)) {
      within.emplace_back(entry, cost);
    }
  }
  // A superseded entry is beaten if an interchangeable entry within the limits is at least as good in cost, Q and
  // distance. Of two superseded entries with equal figures, the earlier one is kept.
  const auto is_beaten = [&](const auto& own) {
    const auto figures = [&](const auto& of) {
      return std::array{of.second.in(costs.model), of.first->q, 1.0 * of.first->distance};
    };
    return std::ranges::any_of(within, [&](const auto& other) {
      return interchangeable(other.first->network, own.first->network) &&
             std::ranges::equal(figures(other), figures(own), std::less_equal()) &&
             (figures(other) != figures(own) || &other < &own || !origin_of(*other.first).superseded);
    });
  };
  std::vector<NamedDesign> designs;
  for (const auto& each : within) {
    const auto& [entry, cost] = each;
    const Origin origin = origin_of(*entry);
    if (origin.superseded && !query.superseded && is_beaten(each)) continue;
    const std::string source = std::string(catalog_prefix) + entry->name;
    designs.push_back(
        {entry->name, source, {entry->network, analyze_source(entry->network, source, query.analysis), cost}, origin});
  }
  sort_for_front(designs, costs.model, FrontOf::q);
  return designs;
}

}  // namespace axmed
