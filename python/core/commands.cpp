/// The long calls. Each takes its keywords as a dict, and gives the command's JSON, with any networks beside it.
#include <fmt/core.h>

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

/// A job, and what it is asked.
struct Call : Job {
  Call(options::Commands command, const py::dict& keywords, const py::object& progress)
      : Job(progress), request(request_of(command, keywords, this)) {}

  [[nodiscard]] Collection collect(const std::vector<Networks>& sources) {
    return request.load_all(sources, analysis().on_progress);
  }

  Request request;
};

using Named = std::vector<std::pair<std::string, Network>>;

std::string analyze_call(const Network& net, const py::dict& given, const py::object& progress) {
  Call call(options::analyze, given, progress);
  AnalysisParams params = call.request.analysis();
  params.on_progress = call.analysis().on_progress;
  std::string json;
  call.run([&] { json = to_json(Design{net, analyze(net, params), call.request.limits.pricing.goal().cost_of(net)}); });
  return json;
}

Listing design_call(const py::dict& given, const py::object& progress) {
  Call call(options::design, given, progress);
  DesignRequest request = call.request.design();
  request.search.on_analysis = call.analysis().on_progress;
  request.search.on_progress = [&, model = request.goal.model](double done, const SearchStats&, const Design& best) {
    call.tell(done, fmt::format("Best: {} {:.8g}, Q {:.4g}", spelling(model), best.cost.in(model), best.quality.q));
  };
  Listing listing;
  call.run([&] {
    const DesignReport report = run_design(request);
    listing = {to_json(report), {report.search.best.network}};
  });
  return listing;
}

Listing sweep_call(const py::dict& given, const py::object& progress) {
  Call call(options::sweep, given, progress);
  SweepRequest request = call.request.sweep();
  request.on_progress = [&](const SweepProgress& now) {
    call.tell(static_cast<double>(now.finished) / static_cast<double>(std::max<std::size_t>(now.total, 1)),
              fmt::format("{} of {} runs saved", now.finished, now.total));
  };
  Listing listing;
  call.run([&] {
    listing = listing_of(pareto_front(run_sweep(request).found.designs, request.each.goal.model, FrontOf::q));
  });
  return listing;
}

Listing front_call(const std::vector<Networks>& sources, const py::dict& given, const py::object& progress) {
  Call call(options::front, given, progress);
  Listing listing;
  call.run([&] {
    const Collection all = call.collect(sources);
    listing = listing_of(pareto_front(all.designs, all.pricing.goal().model, call.request.by.value_or(FrontOf::q)));
  });
  return listing;
}

Listing catalog_call(const py::dict& given, const py::object& progress) {
  Call call(options::catalog, given, progress);
  call.request.limits.analysis = call.analysis();
  Listing listing;
  call.run([&] { listing = listing_of(call.request.entries()); });
  return listing;
}

std::string export_call(const Network& net, const py::dict& given, const py::object& progress) {
  Call call(options::exporting, given, progress);
  Request& request = call.request;
  request.job.analysis = call.analysis();
  Exported result;
  call.run([&] {
    result = export_proved(request.shaped(net), request.circuit, request.job);
    if (result.quality.estimate)
      request.on_note("the network is too hard to analyse exactly, so its header has an estimate");
  });
  return request.job.testbench ? result.testbench : result.code;
}

std::string synth_call(const Named& networks, const py::dict& given, const py::object& progress) {
  Call call(options::synth, given, progress);
  SynthesisRequest request = call.request.synthesis();
  for (const auto& [name, net] : networks) request.networks.emplace_back(name, call.request.shaped(net));
  request.on_progress = [&](std::size_t done) {
    call.tell(static_cast<double>(done) / static_cast<double>(networks.size()), "Synthesising " + networks[done].first);
  };
  std::string json;
  call.run([&] { json = to_json(run_synthesis(request)); });
  return json;
}

py::tuple build_call(const Named& networks, const py::dict& given, const py::object& progress) {
  Call call(options::build, given, progress);
  BuildParams params = call.request.build();
  params.networks = networks;
  params.on_progress = [&](int done, int left) {
    call.tell(done / std::max(1.0, 0.0 + done + left),
              fmt::format("{} synthesised, and {} more could win", done, left));
  };
  BuildResult result;
  call.run([&] { result = build(params); });
  return py::make_tuple(to_json(result), result.exported.code, result.exported.testbench);
}

std::string evaluate_call(const std::vector<Networks>& sources, const py::dict& given, const py::object& progress) {
  Call call(options::evaluate, given, progress);
  StudyParams params = call.request.study();
  params.on_progress = call.steps();
  std::string json;
  call.run([&] { json = to_json(evaluate_on_images(call.collect(sources).designs, params)); });
  return json;
}

py::tuple place_call(const Network& net, const py::dict& given, const py::object& progress) {
  Call call(options::place, given, progress);
  PlaceParams params = call.request.placing();
  params.study.on_progress = call.steps();
  params.on_progress = [&](double done) { call.tell(done, "Placing"); };
  Placement placed{net};
  call.run([&] { placed = place(net, params); });
  return py::make_tuple(to_json(placed), placed.network);
}

py::str report_call(const std::vector<Networks>& sources, const py::dict& given, const py::object& progress) {
  Call call(options::report, given, progress);
  std::string html;
  call.run([&] {
    const Collection all = call.collect(sources);
    html = html_report(all.designs, all.pricing.goal().model, call.request.pictures.images);
  });
  return text_of(html);
}

py::tuple check_call(const py::dict& given, const py::object& progress) {
  Call call(options::check, given, progress);
  CheckResult result;
  call.run([&] { result = call.request.check(call.steps()); });
  return py::make_tuple(to_json(result), result.network);
}

}  // namespace

void define_commands(py::module_& module) {
  module.def("analyze", analyze_call).def("design", design_call).def("sweep", sweep_call).def("front", front_call);
  module.def("catalog", catalog_call).def("export", export_call).def("synth", synth_call).def("build", build_call);
  module.def("evaluate", evaluate_call).def("place", place_call).def("report", report_call).def("check", check_call);
}

}  // namespace axmed::python
