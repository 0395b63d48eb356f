/// Implements the commands of a Request: each function copies the options into the library's parameter structs,
/// connects the progress callbacks, and calls the library.
#include "driver/request.hpp"

#include <fmt/format.h>

#include <set>

#include "codegen/format.hpp"
#include "network/footprint.hpp"
#include "network/sliding.hpp"
#include "support/ensure.hpp"

namespace axmed {
namespace {

double share_of(std::size_t done, std::size_t all) {
  return static_cast<double>(done) / static_cast<double>(std::max<std::size_t>(all, 1));
}

/// Collects the settings of one search, for `design` or for each run of `sweep`.
DesignRequest search_of(const Request& r) {
  DesignRequest each = r.search.each;
  const CatalogQuery& limits = r.limits;
  std::tie(each.inputs, each.window, each.rank, each.seconds, each.output) =
      std::tie(limits.inputs, limits.window, r.reading.rank, r.seconds, r.output);
  Goal& goal = each.goal = limits.pricing.goal();
  std::tie(goal.max_cost, goal.max_q, goal.max_latency) = std::tie(limits.max_cost, limits.max_q, limits.max_latency);
  goal.max_distance = r.exact ? 0 : limits.max_distance;
  SearchParams& params = each.search;
  std::tie(params.budget.evaluations, params.seed, params.threads, params.interrupt, params.on_note) =
      std::tie(r.evaluations, r.seed, r.threads, r.interrupt, r.on_note);
  std::tie(each.data, each.pictures) = std::tie(r.device.data, r.quality);
  std::tie(each.data.seed, each.data.threshold, each.data.bayer, each.footprint) =
      std::tie(r.seed, r.circuit.threshold, r.circuit.bayer, r.footprint);
  for (const options::Value& start : r.from) {
    each.from = std::get<Network>(start.object);
    if (!start.text.empty()) each.from_name = start.text;
  }
  return each;
}

/// Collects the images, the noise and the filter settings for `evaluate` and `place`.
StudyParams study_of(const Request& r) {
  return {r.device.data.images,
          r.device.data.noises,
          r.device.data.levels,
          r.seed,
          r.limits.window,
          r.interrupt,
          [&r](const std::string& image) { r.on_progress(std::nullopt, "Scoring " + printable(image)); },
          r.circuit.keep_bits,
          r.circuit.compare_bits,
          r.circuit.threshold,
          r.circuit.bayer,
          r.device.data.sigma};
}

/// Warns of flags that have no effect. They are not refused, to stay compatible with releases that accept them.
void note_idle_flags(const Request& r) {
  const ExportParams& circuit = r.circuit;
  if (!circuit.package && info_of(circuit.format).kind != FormatInfo::adapter)
    r.on_note(
        fmt::format("`no_package` has no effect, because the format {} has no package", spelling(circuit.format)));
  if (circuit.retime && circuit.pipeline == 0)
    r.on_note("`retime` has no effect, because with `pipeline` none there are no registers to move");
}

}  // namespace

ReadResult Request::load(const std::string& source, const ReadOptions& how) const {
  ReadResult read = load_network(source, how);
  for (const std::string& assumption : read.assumptions) on_note(fmt::format("{}: assumed: {}", source, assumption));
  return read;
}

Collection Request::proved(const std::vector<Networks>& all) const {
  return load_designs(all, {reading, limits.pricing, analysis(), on_note});
}

AnalysisParams Request::analysis() const {
  AnalysisParams params = limits.analysis;
  std::tie(params.seed, params.seconds, params.interrupt) = std::tie(seed, seconds, interrupt);
  params.on_progress = [this](double spent) {
    if (spent >= 1) on_progress(std::nullopt, fmt::format("Analysing: {:.0f} s", spent));
  };
  return params;
}

Target Request::target() const {
  // Each distinct note is passed on only once.
  const auto once = [this, said = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (said->insert(text).second) on_note(text);
  };
  Target target = device;
  std::tie(target.interrupt, target.on_note, target.data.seed) = std::tie(interrupt, once, seed);
  target.clock_gating = device.clock_gating || (minimize == Minimize::energy && !no_clock_gating);
  return target;
}

FilterParams Request::filter() const {
  if (border_value && filtering.border != Border::constant) throw InputError("`border_value` is for `border` constant");
  return {limits.window,
          filtering.border,
          border_value.value_or(0),
          threads,
          filtering.nans,
          circuit.keep_bits,
          circuit.compare_bits,
          std::nullopt,
          circuit.threshold,
          circuit.bayer,
          footprint};
}

std::optional<Footprint> Request::shape() const {
  if (footprint && limits.inputs) throw InputError("give `inputs` or `footprint`, not both");
  return footprint_asked(limits.window, footprint);
}

Network Request::shaped(const Network& net) const {
  const std::optional<Footprint> asked = shape();
  return !asked ? net : footprint ? net.on_footprint(*asked) : net.on_window(asked->window());
}

Network Request::exact_network() const {
  if (const std::optional<Footprint> asked = shape()) return generate_exact(*asked, reading.rank);
  if (!limits.inputs) throw InputError("give `inputs` or `window`");
  return generate_exact(*limits.inputs, reading.rank);
}

Network Request::clamp_network() const {
  const std::optional<Footprint> asked = shape();
  if (!asked) throw InputError("give `window` or `footprint`");
  Network net = design_clamp(*asked, clamp.value_or(0), limits.pricing.goal(), evaluations.value_or(0), seed);
  ensure(clamp_of(net, analyze(net, analysis()), analysis()) == clamp, "a clamp is proved to be one");
  return net;
}

std::vector<NamedDesign> Request::entries() const {
  CatalogQuery query = limits;
  query.analysis = analysis();
  if (exact) query.max_distance = 0;
  const std::vector<NamedDesign> designs = select_from_catalog(query);
  return front ? pareto_front(designs, limits.pricing.goal().model, FrontOf::q) : designs;
}

DesignReport Request::design() const {
  DesignRequest request = search_of(*this);
  request.search.on_analysis = analysis().on_progress;
  request.search.on_progress = [&, model = request.goal.model](double done, const SearchStats& stats,
                                                               const Design& best) {
    on_progress(done, fmt::format("Best: {} {:.8g}, Q {:.4g}, of {:.3g} tried; Ctrl-C keeps it", spelling(model),
                                  best.cost.in(model), best.quality.q, static_cast<double>(stats.evaluations)));
  };
  return run_design(request);
}

SweepReport Request::sweep() const {
  SweepRequest request = search;
  request.each = search_of(*this);
  request.on_progress = [&](const SweepProgress& now) {
    on_progress(share_of(now.finished, now.total), fmt::format("{} of {} runs saved", now.finished, now.total));
  };
  return run_sweep(request);
}

Exported Request::exported(const Network& net) const {
  note_idle_flags(*this);
  Exported result =
      export_proved(shaped(net), circuit_for(shaped(net)), {job.testbench, job.header, analysis(), job.prove});
  if (result.quality.estimate)
    on_note("the network is too hard to analyse exactly, so its header has an estimate, marked as one");
  return result;
}

std::vector<Synthesized> Request::synthesize(Named networks) const {
  note_idle_flags(*this);
  for (auto& named : networks) named.second = shaped(named.second);
  const auto announce_progress = [&](std::size_t done) {
    on_progress(share_of(done, networks.size()), "Synthesising " + printable(networks[done].first));
  };
  if (!netlist_file.empty() && networks.size() != 1) throw InputError("`netlist` is for one network");
  if (!netlist_file.empty()) check_writable(netlist_file);
  // Networks that are compared share one border.
  const ExportParams params = networks.size() == 1 ? circuit_for(networks[0].second) : circuit;
  std::vector<Synthesized> results =
      run_synthesis({networks, target(), params, limits.pricing.technology, announce_progress});
  if (!netlist_file.empty()) write_file(netlist_file, results[0].figures.netlist);
  return results;
}

BuildResult Request::build(Named networks) const {
  const bool slides = shape().has_value();
  if (!limits.inputs && !slides) throw InputError("give `inputs` or `window`");
  if (!network_file.empty()) {
    if (format_for(network_file) != Format::json && slides)
      throw InputError(network_file + ": .cha cannot hold what a sliding network shares; write it as .json");
    if (format_for(network_file) == Format::json && !slides)
      throw InputError(network_file + ": a pair list cannot hold fan-out; write it as .cha");
    check_writable(network_file);
  }
  on_progress(std::nullopt, quality.limits() ? "Training networks" : "Ranking the candidates");
  const auto announce_progress = [&](int done, int left) {
    on_progress(share_of(done, done + left), fmt::format("{} synthesised, and {} more could win", done, left));
  };
  if (!netlist_file.empty()) check_writable(netlist_file);
  BuildResult result = axmed::build({limits.inputs.value_or(0),
                                     limits.window,
                                     reading.rank,
                                     period_ns,
                                     limits.max_q,
                                     limits.max_distance,
                                     clamp && slides ? circuit_for(generate_clamp(*shape(), *clamp)) : circuit,
                                     target(),
                                     std::move(networks),
                                     job.testbench,
                                     exhaustive,
                                     threads,
                                     announce_progress,
                                     output == "-" ? "" : output,
                                     minimize,
                                     max_error,
                                     quality,
                                     evaluations,
                                     footprint,
                                     clamp,
                                     weighs_thresholds,
                                     proves_build});
  // If training chose a clamp, the circuit was measured with the usual border, which can no longer be changed. So
  // border_for() is called with no possible alternative, only for its warning.
  if (result.chosen && framed && !(clamp && slides)) {
    std::ignore = border_for(as_filter(result.candidates[*result.chosen].network, {}), circuit.border,
                             [](Border /*border*/) { return false; });
  }
  if (!network_file.empty() && result.chosen) write_network(result.candidates[*result.chosen].network, network_file);
  if (!netlist_file.empty() && result.chosen)
    write_file(netlist_file, result.candidates[*result.chosen].figures.netlist);
  return result;
}

std::vector<Evaluation> Request::evaluate(const std::vector<NamedDesign>& designs) const {
  return evaluate_on_images(designs, study_of(*this));
}

Placement Request::place(const Network& net) const {
  return axmed::place(net, {study_of(*this), evaluations, threads, [&](double done) { on_progress(done, "Placing"); }});
}

std::string Request::report(const Collection& networks) const {
  return plots_quality || plots_energy
             ? html_quality_report(networks, target(), plots_energy)
             : html_report(networks.designs, networks.pricing.goal().model, device.data.images);
}

CheckResult Request::check() const {
  const CheckParams params{{sources.begin(), sources.end()},
                           limits.inputs,
                           reading.rank,
                           seconds.value_or(CheckParams().seconds),
                           seed,
                           interrupt,
                           [&](const std::string& step) { on_progress(std::nullopt, step); }};
  return software.call.empty() ? check_hardware(params, hardware) : check_software(params, software);
}

}  // namespace axmed
