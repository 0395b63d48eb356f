/// Writes the library's results as JSON, for the flag --json and for the Python package.
#include "axmed/json.hpp"

#include <nlohmann/json.hpp>

#include "axmed/words.hpp"
#include "search/tuning.hpp"
#include "synthesis/device.hpp"

namespace axmed {
namespace {

using Json = nlohmann::ordered_json;

/// Returns the JSON as text. Invalid UTF-8, which a file name may contain, is replaced, because JSON must be UTF-8.
std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

void add_shape(Json& json, const Network& net) {
  json["inputs"] = net.inputs();
  json["rank"] = net.rank();
  if (const Sliding* graph = net.sliding())
    json["window"] = {{"width", graph->window.width}, {"height", graph->window.height}};
  if (net.footprint().has_gaps()) json["footprint"] = net.footprint().text();
  if (net.footprint().is_off_centre()) json["centre"] = {net.footprint().centre().column, net.footprint().centre().row};
}

Json json_of(const Cost& cost) {
  return {{"cas", cost.cas},
          {"ops", cost.ops},
          {"registers", cost.registers},
          {"latency", cost.latency},
          {"published", cost.published},
          {"area", cost.area}};
}

void add(Json& json, const RankDistribution& quality) {
  // If sampling found no error, the network may or may not be exact, so "exact" is null.
  json["exact"] = quality.estimate && quality.distance() == 0 ? Json() : Json(quality.exact());
  json["estimate"] = quality.estimate.has_value();
  json["q"] = quality.q;
  json["h0"] = quality.h0;
  json["d_left"] = quality.d_left;
  json["d_right"] = quality.d_right;
  json["error_rate"] = quality.error_rate;
  json["mean_abs_error"] = quality.mean_abs_error;
  json["bias"] = quality.bias;
  if (const auto& estimate = quality.estimate) {
    json["samples"] = estimate->samples;
    json["interval"] = {{"confidence", 0.95},
                        {"q", {estimate->q.low, estimate->q.high}},
                        {"h0", {1 - estimate->error_rate.high, 1 - estimate->error_rate.low}},
                        {"error_rate", {estimate->error_rate.low, estimate->error_rate.high}}};
  }
  json["histogram"] = quality.histogram;
  Json& ones = json["ones"];
  for (const Count count : quality.ones) ones.push_back(to_decimal(count));
  const auto witness = [](const std::vector<int>& values) { return values.empty() ? Json() : Json(values); };
  json["witness"] = {{"left", witness(quality.witness_left)}, {"right", witness(quality.witness_right)}};
}

void add(Json& json, const Design& design) {
  add_shape(json, design.network);
  add(json, design.quality);
  if (const std::optional<int> k = clamp_of(design.network, design.quality)) json["clamp"] = *k;
  json["cost"] = json_of(design.cost);
}

void add_optimality(Json& json, bool optimal, bool fan_out) {
  json["optimal"] = optimal;
  json["optimal_among"] = optimal ? Json(networks_covered(fan_out)) : Json();
}

/// Adds the design, and what the built-in lower bounds prove about the design.
void add_with_optimality(Json& json, const Design& design) {
  add(json, design);
  const Optimality optimality = optimality_of(design);
  add_optimality(json, static_cast<bool>(optimality), optimality.fan_out);
  Json& measures = json["optimal_for"] = Json::array();
  if (optimality.least_q) measures.push_back("q");
  if (optimality.fewest_comparators) measures.push_back("distance");
}

Json json_of(const LowerBound& bound) {
  const std::optional<Fraction>& q = bound.q;
  return {{"inputs", bound.inputs},
          {"rank", bound.rank},
          {"fan_out", bound.fan_out},
          {"comparators", bound.comparators},
          {"distance", bound.distance ? Json(*bound.distance) : Json()},
          {"q", q ? Json(static_cast<double>(q->numerator) / static_cast<double>(q->denominator)) : Json()},
          {"q_fraction", q ? Json({q->numerator, q->denominator}) : Json()},
          {"statement", statement(bound)}};
}

Json json_of(const Number& number) {
  return std::visit([](auto value) { return Json(value); }, number);
}

Json json_of(const std::vector<Number>& numbers) {
  Json array = Json::array();
  for (const Number& number : numbers) array.push_back(json_of(number));
  return array;
}

void add(Json& json, const Looks& own, const Looks& exact) {
  for (const auto& [prefix, looks] : {std::pair<std::string, Looks>{"", own}, {"exact_", exact}}) {
    json[prefix + "specks"] = looks.specks;
    json[prefix + "flat_psnr"] = looks.flat_psnr;
    json[prefix + "good_pixels_changed"] = looks.good_pixels_changed;
  }
}

void add(Json& json, const PictureScores& scores, const RankDistribution& quality) {
  json.update({{"psnr", scores.psnr},
               {"ssim", scores.ssim},
               {"exact_psnr", scores.exact_psnr},
               {"exact_ssim", scores.exact_ssim},
               {"impulses_stopped", impulses_stopped(quality)},
               {"largest_impulse", scores.largest_impulse ? Json(*scores.largest_impulse) : Json()}});
  add(json, scores.looks, scores.exact_looks);
  for (const auto& [name, psnr, exact_psnr, looks, exact_looks] : scores.trials)
    add(json["trials"].emplace_back(Json{{"name", name}, {"psnr", psnr}, {"exact_psnr", exact_psnr}}), looks,
        exact_looks);
}

Json json_of(const BuiltCircuit& built, Device device) {
  Json json{{"arch", spelling(built.circuit.arch)},
            {"pipeline", built.circuit.pipeline},
            {"flags", built.flags()},
            {"latency", built.latency},
            {"network", built.source.empty() ? Json() : Json(built.source)},
            {"q", built.quality.q},
            {"d_left", built.quality.d_left},
            {"d_right", built.quality.d_right},
            {"meets_clock", built.meets_clock},
            {"slack", built.slack},
            {"name", built.circuit.name},
            {"max_error", built.max_error ? Json(static_cast<std::int64_t>(*built.max_error)) : Json()}};
  if (built.circuit.threshold) json["threshold"] = static_cast<std::int64_t>(*built.circuit.threshold);
  if (const Replacement& rule = built.circuit.replacement)
    json["replace"] = spelling(rule.pixels.value_or(Replace::any));
  json.update(info_of(device).json(built.figures));
  if (!built.figures.fmax_by_seed.empty()) json["seeds_met"] = built.seeds_met;
  return json;
}

void add(Json& json, const Likeness& likeness) {
  json.update({{"ssim_vs_exact", likeness.ssim_vs_exact},
               {"ssim_vs_clean", likeness.ssim_vs_clean},
               {"psnr_vs_exact", likeness.psnr_vs_exact},
               {"psnr_vs_clean", likeness.psnr_vs_clean},
               {"defects_mended", likeness.defects_mended},
               {"good_changed", likeness.good_changed}});
  add(json, likeness.looks, likeness.exact_looks);
}

}  // namespace

std::string to_json(const Network& net) {
  Json json;
  add_shape(json, net);
  json["cost"] = json_of(cost_of(net));
  return dump(json);
}

std::string to_json(const Design& design) {
  Json json;
  add_with_optimality(json, design);
  return dump(json);
}

std::string to_json(const LowerBound& bound) { return dump(json_of(bound)); }

std::string to_json(const DesignReport& report) {
  const SearchResult& result = report.search;
  Json json;
  add(json, result.best);
  json["search"] = {{"evaluations", result.stats.evaluations},
                    {"seconds", result.stats.seconds},
                    {"seed", report.seed},
                    {"version", search_version},
                    {"reached", result.reached},
                    {"stop", spelling(result.stop)},
                    {"reference_cost", report.reference_cost},
                    {"saving", report.saving}};
  if (report.scores) add(json, *report.scores, result.best.quality);
  add_optimality(json, false, false);
  if (const std::optional<OptimalResult>& proof = report.proof) {
    json.update({{"optimal", proof->optimal},
                 {"optimal_among", networks_covered(proof->bound.fan_out)},
                 {"lower_bound", json_of(proof->bound)}});
  }
  return dump(json);
}

std::string to_json(const std::vector<NamedDesign>& designs) {
  Json array = Json::array();
  for (const NamedDesign& named : designs) {
    Json& json = array.emplace_back(Json{{"name", named.name}, {"source", named.source}});
    add_with_optimality(json, named.design);
    if (const std::optional<Origin>& origin = named.origin) {
      json.update({{"found_by", origin->found_by},
                   {"search_version", origin->search_version},
                   {"superseded", origin->superseded}});
    }
  }
  return dump(array);
}

std::string to_json(const std::vector<Synthesized>& circuits) {
  Json array = Json::array();
  for (const Synthesized& circuit : circuits) {
    Json& json = array.emplace_back(Json{{"name", circuit.name}});
    json.update(info_of(circuit.device).json(circuit.figures));
    if (info_of(circuit.device).standard_cells) {
      json.update({{"area_saving", circuit.area_saving}, {"power_saving", circuit.power_saving}});
      if (circuit.figures.energy_pj > 0) json["energy_saving"] = circuit.energy_saving;
    } else {
      json.update({{"lut_saving", circuit.lut_saving}, {"flip_flop_saving", circuit.flip_flop_saving}});
    }
    if (circuit.model_area) json["model_area"] = *circuit.model_area;
  }
  return dump(array);
}

std::string to_json(const BuildResult& result) {
  Json all = Json::array();
  for (const BuiltCircuit& built : result.candidates) all.push_back(json_of(built, result.device));
  if (result.chosen) all.at(*result.chosen)["circuit_proved"] = result.exported.circuit_proved;
  const auto one = [&](std::optional<std::size_t> index) { return index ? all.at(*index) : Json(); };
  Json json{{"chosen", one(result.chosen)},
            {"candidates", all},
            {"best_exact", one(result.best_exact)},
            {"fastest", one(result.fastest)},
            {"considered", result.considered}};
  if (result.chosen) json["circuit_proved"] = result.exported.circuit_proved;
  if (json["chosen"].contains("netlist_proved")) json["netlist_proved"] = json["chosen"]["netlist_proved"];
  if (result.chosen) json["max_error"] = json["chosen"]["max_error"];
  if (result.scores && result.chosen) {
    for (Json* each : {&json["chosen"], &json}) add(*each, *result.scores, result.candidates[*result.chosen].quality);
    json["reached"] = result.reached;
  }
  if (const auto saving = result.saving()) json["saving"] = *saving;
  if (!result.measure_again.empty()) json["measure_again"] = result.measure_again;
  return dump(json);
}

std::string to_json(const CheckResult& result) {
  Json json{{"inputs", result.inputs}, {"rank", result.rank}, {"proved", result.proved}};
  if (result.quality) add(json, *result.quality);
  if (result.network) json["cost"] = json_of(cost_of(*result.network));
  const std::optional<bool> exact = result.exact();
  json["exact"] = exact ? Json(*exact) : Json();
  json["latency"] = result.latency ? Json(*result.latency) : Json();
  Json& example = json["counterexample"];
  if (const std::optional<Counterexample>& found = result.counterexample) {
    example["input"] = json_of(found->input);
    example["output"] = found->output ? json_of(*found->output) : Json();
    example["expected"] = json_of(found->expected);
  }
  if (const std::optional<Replay>& replay = result.replay) {
    Json steps = Json::array();
    for (const std::vector<Number>& step : replay->steps) steps.push_back(json_of(step));
    json["replay"] = {{"names", replay->names}, {"steps", steps}, {"wait", replay->wait}};
  }
  if (result.max_error) json["max_error"] = *result.max_error;
  json["simulator"] = result.simulator.empty() ? Json() : Json(result.simulator);
  json["synthesis_only"] = result.synthesis_only;
  if (const std::optional<Disagreement>& both = result.disagreement)
    json["disagreement"] = {{"synthesis", json_of(both->synthesis)}, {"simulation", both->simulation}};
  json["tried"] = result.tried;
  json["verdict"] = result.verdict;
  json["assumptions"] = result.assumptions;
  return dump(json);
}

std::string to_json(const std::vector<OptionalPart>& parts) {
  Json array = Json::array();
  for (const auto& [name, found, version, purpose] : parts) {
    array.push_back({{"name", name},
                     {"found", found},
                     {"version", version.empty() ? Json() : Json(version)},
                     {"purpose", purpose}});
  }
  return dump(array);
}

std::string to_json(const Placement& placement) {
  return dump(
      {{"ssim_before", placement.ssim_before}, {"ssim_after", placement.ssim_after}, {"places", placement.places}});
}

std::string to_json(const std::vector<Evaluation>& evaluations) {
  Json array = Json::array();
  for (const Evaluation& evaluation : evaluations) {
    Json& json = array.emplace_back(Json{{"name", evaluation.name}, {"q", evaluation.q}});
    add(json, evaluation.likeness);
    for (const auto& [noise, level, likeness] : evaluation.by_noise)
      add(json["by_noise"].emplace_back(Json{{"noise", spelling(noise)}, {"level", level}}), likeness);
    json["rank_errors"] = Json::array();
    for (const auto& [error, seen, proved] : evaluation.rank_errors)
      json["rank_errors"].push_back({{"error", error}, {"seen", seen}, {"proved", proved}});
  }
  return dump(array);
}

}  // namespace axmed
