#include "cli/search_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "axmed/catalog.hpp"
#include "cli/console.hpp"

namespace axmed::cli {

void SearchFlags::declare(Options& options, const std::string& time_help) {
  options.integer("--inputs", "N", "The number of inputs", inputs_, 1, max_inputs)
      .excludes(options.window("Design a sliding network for this window; costs are per pixel", window_));
  options.integer("--max-distance", "D", "Never err by more than D ranks", max_distance_, 0, max_inputs);
  options.integer("--max-latency", "L", "Take at most L clocks", max_latency_, 0, max_nodes);
  costs_.declare(options);

  options.group("Search");
  options.choice("--method", "Ours, or the published one (default: fast)", params_.method, method_names);
  options.text("--from", "NET", "Start from this network", from_)
      .excludes(options.flag("--cold", "Start from a textbook network, and leave the catalogue alone", cold_));
  options.parsed("--time", "SECONDS", time_help, seconds_, parse_amount)
      .excludes(options.parsed("--evaluations", "N", "Try this many candidates; the result can then be repeated",
                               params_.budget.evaluations, parse_count));
  options.parsed("--seed", "S", "The random seed (default: 1)", params_.seed, parse_count);
  options.integer("--threads", "T", "Threads (default: every core)", params_.threads, 1, 1024);
  options.integer("--lambda", "N", "cgp: offspring in a generation (default: 4)", params_.cgp.lambda, 1, 100'000);
  options.integer("--mutations,--h", "H", "cgp: genes changed in each offspring (default: 2)", params_.cgp.mutations, 1,
                  100'000);
  options.parsed("--epsilon", "SHARE", "cgp: half the cost window, as a share of the target (default: 5%)",
                 params_.cgp.epsilon, parse_share);
  options.choice("--engine", "cgp: the analysis of each offspring (default: auto)", params_.cgp.engine, engine_names);
  options.group("Options");
  declare_reading(options, reading_, false);
}

void SearchFlags::prepare(double seconds_at_25) {
  if (from_) {
    reading_.inputs = inputs_;
    base_ = load_network(*from_, reading_);
    if (window_) base_ = base_.on_window(*window_);
    if (inputs_) base_ = base_.unrolled();
  } else if (window_) {
    base_ = generate_exact(*window_, reading_.rank);
  } else if (inputs_) {
    base_ = generate_exact(*inputs_, reading_.rank);
  } else {
    throw InputError("give --inputs N, --window WxH or --from NET");
  }
  if (params_.method == Method::fast && params_.cgp.engine != Engine::automatic) {
    throw InputError("--engine is for --method cgp; the fast method has its own evaluator");
  }
  params_.own_starts = !from_;
  // The runs of a sweep would all say the same.
  params_.on_note = [this](const std::string& text) {
    if (!noted_.exchange(true)) note(fmt::format("{}: {}", from_.value_or("the start"), text));
  };
  const double size = std::min(base_.inputs() / 25.0, 1.0);
  params_.budget.seconds = seconds_.value_or(std::ceil(10 * seconds_at_25 * size * size * size) / 10);
}

Goal SearchFlags::limits() const {
  Goal goal = costs_.goal();
  goal.max_distance = max_distance_;
  goal.max_latency = max_latency_;
  return goal;
}

std::pair<std::string, double> SearchFlags::reference() const {
  Goal exact = costs_.goal();
  exact.max_distance = 0;
  const auto cost = [&](const Network& net) { return cost_of(net, exact.technology).in(exact.model); };
  if (uses_catalog()) {
    const auto matches = catalog_matches(base_, exact);
    if (!matches.empty() && matches[0]->distance == 0 && cost(matches[0]->network) <= cost(base_)) {
      return {"the best exact network known, catalog:" + matches[0]->name, cost(matches[0]->network)};
    }
  }
  return {from_.value_or("the textbook exact network"), cost(base_)};
}

SearchResult SearchFlags::search(const Goal& goal, SearchParams params) const {
  // The published method starts from a textbook network. From the catalogue, it would be credited with our results.
  const bool warm = uses_catalog() && params.method == Method::fast;
  const auto matches = warm ? catalog_matches(base_, goal) : std::vector<const CatalogEntry*>();
  if (matches.empty()) return design(base_, goal, params);
  params.more_starts = {base_};
  return design(matches[0]->network, goal, params);
}

std::vector<std::pair<std::string, std::string>> SearchFlags::settings() const {
  const auto optional = [](const auto& value) { return value ? fmt::to_string(*value) : "none"; };
  const Goal goal = costs_.goal();
  const Sliding* graph = base_.sliding();
  const bool cgp = params_.method == Method::cgp;
  return {
      {"--window", graph != nullptr ? fmt::format("{}x{}", graph->window.width, graph->window.height) : "none"},
      {"--inputs", graph != nullptr ? "none" : fmt::to_string(base_.inputs())},
      {"--rank", fmt::to_string(base_.rank())},
      {"--max-distance", optional(max_distance_)},
      {"--max-latency", optional(max_latency_)},
      {"--cost", std::string(spelling(cost_model_names, goal.model))},
      {"--tech", fmt::format("{}/{}/{}", goal.technology.mux, goal.technology.comparator, goal.technology.reg)},
      {"--method", std::string(spelling(method_names, params_.method))},
      {"--from", from_ ? to_text(base_, graph != nullptr ? Format::json : Format::cha) : "none"},
      {"--cold", cold_ ? "yes" : "none"},
      {"--evaluations", optional(params_.budget.evaluations)},
      {"--time", params_.budget.evaluations ? "none" : fmt::to_string(params_.budget.seconds)},
      {"--seed", fmt::to_string(params_.seed)},
      {"--lambda", cgp ? fmt::to_string(params_.cgp.lambda) : "none"},
      {"--mutations", cgp ? fmt::to_string(params_.cgp.mutations) : "none"},
      {"--epsilon", cgp ? fmt::to_string(params_.cgp.epsilon) : "none"},
      {"--engine", cgp ? std::string(spelling(engine_names, params_.cgp.engine)) : "none"},
  };
}

}  // namespace axmed::cli
