#include "driver/request.hpp"

#include <set>

namespace axmed {

ReadResult Request::load(const std::string& source, const ReadOptions& how) const {
  ReadResult read = load_network(source, how);
  for (const std::string& assumption : read.assumptions)
    on_note(std::string(source).append(": assumed: " + assumption));
  return read;
}

Collection Request::load_all(const std::vector<Networks>& all, std::function<void(double)> on_progress) const {
  return load_designs(
      all, {reading, limits.pricing, {.interrupt = interrupt, .on_progress = std::move(on_progress)}, on_note});
}

Network Request::exact_network() const {
  if (!limits.inputs && !limits.window) throw InputError("give `inputs` or `window`");
  return limits.window ? generate_exact(*limits.window, reading.rank)
                       : generate_exact(limits.inputs.value_or(0), reading.rank);
}

AnalysisParams Request::analysis() const {
  AnalysisParams params = limits.analysis;
  std::tie(params.seed, params.seconds, params.interrupt) = std::tie(seed, seconds, interrupt);
  return params;
}

CatalogQuery Request::query() const {
  CatalogQuery query = limits;
  query.analysis = analysis();
  if (exact) query.max_distance = 0;
  return query;
}

std::vector<NamedDesign> Request::entries() const {
  const std::vector<NamedDesign> designs = select_from_catalog(query());
  return front ? pareto_front(designs, limits.pricing.goal().model, FrontOf::q) : designs;
}

SweepRequest Request::sweep() const {
  SweepRequest request = search;
  DesignRequest& each = request.each;
  std::tie(each.inputs, each.window, each.rank, each.seconds, each.output) =
      std::tie(limits.inputs, limits.window, reading.rank, seconds, output);
  Goal& goal = each.goal = limits.pricing.goal();
  std::tie(goal.max_cost, goal.max_q, goal.max_latency) = std::tie(limits.max_cost, limits.max_q, limits.max_latency);
  goal.max_distance = query().max_distance;
  SearchParams& params = each.search;
  std::tie(params.budget.evaluations, params.seed, params.threads, params.interrupt, params.on_note) =
      std::tie(evaluations, seed, threads, interrupt, on_note);
  for (const options::Value& start : from) {
    const Network* const given = std::get_if<Network>(&start.object);
    ReadOptions how = reading;
    how.inputs = limits.inputs;
    each.from = given != nullptr ? *given : load(start.text, how).network;
    if (given == nullptr) each.from_name = start.text;
  }
  return request;
}

Target Request::target() const {
  Target target = device;
  target.interrupt = interrupt;
  target.on_note = [say = on_note, said = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (said->insert(text).second) say(text);
  };
  return target;
}

BuildParams Request::build() const {
  if (!limits.inputs && !limits.window) throw InputError("give `inputs` or `window`");
  return {limits.inputs.value_or(0),
          limits.window,
          reading.rank,
          period_ns,
          limits.max_q,
          limits.max_distance,
          circuit,
          target(),
          {},
          job.testbench,
          exhaustive,
          threads};
}

FilterParams Request::filter() const {
  if (border_value && filtering.border != Border::constant) throw InputError("`border_value` is for `border` constant");
  return {limits.window, filtering.border, border_value.value_or(0), threads, filtering.nans};
}

PlaceParams Request::placing() const {
  return {{pictures.images, pictures.noises, pictures.levels, seed, limits.window, interrupt}, evaluations, threads};
}

CheckResult Request::check(std::function<void(const std::string&)> on_progress) const {
  CheckParams params{{sources.begin(), sources.end()}, limits.inputs, reading.rank};
  params.seconds = seconds.value_or(params.seconds);
  std::tie(params.seed, params.interrupt) = std::tie(seed, interrupt);
  params.on_progress = std::move(on_progress);
  return software.call.empty() ? check_hardware(params, hardware) : check_software(params, software);
}

}  // namespace axmed
