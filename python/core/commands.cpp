/// The long calls. Each takes its keywords as a dict, and gives the command's JSON, with any networks beside it.
#include <fmt/core.h>

#include "axmed/json.hpp"
#include "keywords.hpp"
#include "module.hpp"

namespace axmed::python {
namespace {

using Listing = std::pair<std::string, std::vector<Network>>;

Listing listing_of(const std::vector<NamedDesign>& designs) {
  Listing listing{to_json(designs), {}};
  for (const NamedDesign& named : designs) listing.second.push_back(named.design.network);
  return listing;
}

Collection collect(const std::vector<Networks>& sources, const Pricing& pricing, Job& job) {
  return load_designs(sources, {{}, pricing, job.analysis(), job.notes()});
}

std::string analyze_call(const Network& net, const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  AnalysisParams params = job.analysis();
  const Goal costs = keywords.pricing().goal();
  params.memory_bytes = keywords.get<std::uint32_t>("memory", 2048) * (std::size_t{1} << 20);
  keywords.take("engine", params.engine)
      .take("time", params.seconds)
      .take("samples", params.samples)
      .take("seed", params.seed)
      .finish();
  std::string json;
  job.run([&] { json = to_json(Design{net, analyze(net, params), costs.cost_of(net)}); });
  return json;
}

Listing design_call(const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  DesignRequest request = keywords.search(job);
  if (keywords.get<bool>("exact")) request.goal.max_distance = 0;
  keywords.take("max_cost", request.goal.max_cost)
      .take("max_q", request.goal.max_q)
      .take("saving", request.saving)
      .finish();
  request.search.on_analysis = job.analysis().on_progress;
  request.search.on_progress = [&, model = request.goal.model](double done, const SearchStats&, const Design& best) {
    job.tell(done, fmt::format("Best: {} {:.8g}, Q {:.4g}", spelling(model), best.cost.in(model), best.quality.q));
  };
  Listing listing;
  job.run([&] {
    const DesignReport report = run_design(request);
    listing = {to_json(report), {report.search.best.network}};
  });
  return listing;
}

Listing sweep_call(const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  SweepRequest request{keywords.search(job)};
  std::tie(request.shard, request.shards) = keywords.get("shard", std::pair{1, 1});
  keywords.take("points", request.points)
      .take("repeats", request.repeats)
      .take("distances", request.distances)
      .finish();
  request.on_progress = [&](const SweepProgress& now) {
    job.tell(static_cast<double>(now.finished) / static_cast<double>(std::max<std::size_t>(now.total, 1)),
             fmt::format("{} of {} runs saved", now.finished, now.total));
  };
  Listing listing;
  job.run([&] {
    listing = listing_of(pareto_front(run_sweep(request).found.designs, request.each.goal.model, FrontOf::q));
  });
  return listing;
}

Listing front_call(const std::vector<Networks>& sources, const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  const Pricing pricing = keywords.pricing();
  const auto measure = keywords.get("by", FrontOf::q);
  keywords.finish();
  Listing listing;
  job.run([&] {
    const Collection all = collect(sources, pricing, job);
    listing = listing_of(pareto_front(all.designs, all.pricing.goal().model, measure));
  });
  return listing;
}

Listing catalog_call(const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  CatalogQuery query{.pricing = keywords.pricing(), .analysis = job.analysis()};
  keywords.take("inputs", query.inputs)
      .take("window", query.window)
      .take("max_q", query.max_q)
      .take("max_cost", query.max_cost);
  keywords.take("max_distance", query.max_distance)
      .take("max_latency", query.max_latency)
      .take("superseded", query.superseded);
  if (keywords.get<bool>("exact")) query.max_distance = 0;
  const bool front = keywords.get<bool>("front");
  keywords.finish();
  Listing listing;
  job.run([&] {
    const std::vector<NamedDesign> designs = select_from_catalog(query);
    listing = listing_of(front ? pareto_front(designs, query.pricing.goal().model, FrontOf::q) : designs);
  });
  return listing;
}

Network shaped(const Network& net, const ExportParams& params) {
  return params.window ? net.on_window(*params.window) : net;
}

std::string export_call(const Network& net, const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  const ExportParams params = keywords.circuit(keywords.get("format", ExportFormat::verilog));
  ExportJob task{.analysis = job.analysis()};
  keywords.take("testbench", task.testbench).take("header", task.header).finish();
  Exported result;
  job.run([&] {
    result = export_proved(shaped(net, params), params, task);
    if (result.quality.estimate)
      job.notes()("the network is too hard to analyse exactly, so its header has an estimate");
  });
  return task.testbench ? result.testbench : result.code;
}

std::string synth_call(const std::vector<std::pair<std::string, Network>>& networks, const py::dict& given,
                       const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  SynthesisRequest request{{},
                           keywords.target(job),
                           keywords.circuit(keywords.get("format", ExportFormat::verilog)),
                           keywords.pricing().technology};
  keywords.finish();
  for (const auto& [name, net] : networks) request.networks.emplace_back(name, shaped(net, request.circuit));
  request.on_progress = [&](std::size_t done) {
    job.tell(static_cast<double>(done) / static_cast<double>(networks.size()), "Synthesising " + networks[done].first);
  };
  std::string json;
  job.run([&] { json = to_json(run_synthesis(request)); });
  return json;
}

py::tuple build_call(const std::vector<std::pair<std::string, Network>>& networks, const py::dict& given,
                     const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  BuildParams params{.period_ns = period_ns_of(keywords.get<std::string>("clock")), .networks = networks};
  keywords.take("inputs", params.inputs)
      .take("window", params.window)
      .take("rank", params.rank)
      .take("max_q", params.max_q);
  keywords.take("max_distance", params.max_distance).take("testbench", params.testbench);
  keywords.take("exhaustive", params.exhaustive).take("threads", params.threads);
  params.circuit = keywords.circuit(keywords.get("format", ExportFormat::verilog));
  params.target = keywords.target(job);
  keywords.finish();
  params.on_progress = [&](int done, int left) {
    job.tell(done / std::max(1.0, 0.0 + done + left), fmt::format("{} synthesised, and {} more could win", done, left));
  };
  BuildResult result;
  job.run([&] { result = build(params); });
  return py::make_tuple(to_json(result), result.exported.code, result.exported.testbench);
}

std::string evaluate_call(const std::vector<Networks>& sources, const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  const StudyParams params = keywords.study(job);
  keywords.finish();
  std::string json;
  job.run([&] { json = to_json(evaluate_on_images(collect(sources, {}, job).designs, params)); });
  return json;
}

py::tuple place_call(const Network& net, const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  PlaceParams params{.study = keywords.study(job), .on_progress = [&](double done) { job.tell(done, "Placing"); }};
  keywords.take("evaluations", params.evaluations).take("threads", params.threads).finish();
  Placement placed{net};
  job.run([&] { placed = place(net, params); });
  return py::make_tuple(to_json(placed), placed.network);
}

py::str report_call(const std::vector<Networks>& sources, const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  const Pricing pricing = keywords.pricing();
  const auto images = keywords.get<std::vector<Pictures>>("images");
  keywords.finish();
  std::string html;
  job.run([&] {
    const Collection all = collect(sources, pricing, job);
    html = html_report(all.designs, all.pricing.goal().model, images);
  });
  return text_of(html);
}

py::tuple check_call(const py::dict& given, const py::object& progress) {
  Job job(progress);
  Keywords keywords(given);
  CheckParams params{.interrupt = job.interrupt(), .on_progress = job.steps()};
  keywords.take("files", params.files)
      .take("inputs", params.inputs)
      .take("rank", params.rank)
      .take("time", params.seconds)
      .take("seed", params.seed);
  SoftwareInterface software;
  HardwareInterface hardware;
  if (keywords.take("call", software.call); !software.call.empty()) {
    keywords.take("type", software.type).take("flags", software.compiler_flags);
  } else {
    keywords.take("top", hardware.top)
        .take("input", hardware.input_ports)
        .take("output_port", hardware.output_port)
        .take("signed", hardware.is_signed);
    for (const auto& [name, value] : keywords.get<py::dict>("parameters", py::dict()))
      hardware.parameters.emplace_back(py::str(name), py::str(value));
    for (const auto& tie : keywords.get<std::map<std::string, std::uint64_t>>("tie")) hardware.ties.emplace_back(tie);
  }
  keywords.finish();
  CheckResult result;
  job.run(
      [&] { result = software.call.empty() ? check_hardware(params, hardware) : check_software(params, software); });
  return py::make_tuple(to_json(result), result.network);
}

}  // namespace

void define_commands(py::module_& module) {
  module.def("analyze", analyze_call).def("design", design_call).def("sweep", sweep_call).def("front", front_call);
  module.def("catalog", catalog_call).def("export", export_call).def("synth", synth_call).def("build", build_call);
  module.def("evaluate", evaluate_call).def("place", place_call).def("report", report_call).def("check", check_call);
}

}  // namespace axmed::python
