/// Binds the long-running commands. Each takes its keywords as a dict and runs as a Job. Most return the command's
/// JSON, together with any networks that the command produced.
#include "keywords.hpp"
#include "module.hpp"

namespace axmed::python {
namespace {

/// JSON text, and the networks that the text describes, in the same order.
using Listing = std::pair<std::string, std::vector<Network>>;

Listing listing_of(const std::vector<NamedDesign>& designs) {
  Listing listing{to_json(designs), {}};
  for (const NamedDesign& named : designs) listing.second.push_back(named.design.network);
  return listing;
}

/// A result that may contain a file name, and so may not be valid UTF-8. It is decoded with text_of().
struct Text : std::string {};
py::object to_python(const Text& text) { return text_of(text); }
py::object to_python(const auto& result) { return py::cast(result); }

/// Defines a Python function that takes `Arguments`, a dict of keywords and a progress callback. The function turns the
/// keywords into a Request, and runs work(request, arguments...) as a Job.
template <class... Arguments, class Work>
void define(py::module_& module, const char* name, options::Commands command, Work work) {
  module.attr("commands")[name] = static_cast<unsigned>(command);
  module.def(name, [=](const Arguments&... arguments, const py::dict& keywords, const py::object& progress) {
    Job job(progress);
    Request request = request_of(command, keywords);
    request.interrupt = job.interrupt();
    request.on_note = std::bind_front(&Job::note, &job);
    request.on_progress = std::bind_front(&Job::report_progress, &job);
    std::optional<decltype(work(request, arguments...))> result;
    job.run([&] { result = work(request, arguments...); });
    return to_python(std::move(result).value());
  });
}

}  // namespace

void define_commands(py::module_& module) {
  using Sources = std::vector<Networks>;
  using Named = Request::Named;
  define<Network>(module, "analyze", options::analyze, [](const Request& r, const Network& net) {
    return to_json(Design{net, analyze(net, r.analysis()), r.limits.pricing.goal().cost_of(net)});
  });
  define(module, "design", options::design, [](const Request& r) {
    const DesignReport report = r.design();
    return Listing{to_json(report), {report.search.best.network}};
  });
  define(module, "sweep", options::sweep, [](const Request& r) {
    return listing_of(pareto_front(r.sweep().found.designs, r.limits.pricing.goal().model, FrontOf::q));
  });
  define<Sources>(module, "front", options::front, [](const Request& r, const Sources& sources) {
    const Collection all = r.proved(sources);
    return listing_of(pareto_front(all.designs, all.pricing.goal().model, r.by.value_or(FrontOf::q)));
  });
  define(module, "catalog", options::catalog, [](const Request& r) { return listing_of(r.entries()); });
  define<Network>(module, "export", options::exporting, [](const Request& r, const Network& net) {
    return r.job.testbench ? r.exported(net).testbench : r.exported(net).code;
  });
  define<Named>(module, "synth", options::synth,
                [](const Request& r, const Named& networks) { return to_json(r.synthesize(networks)); });
  define<Named>(module, "build", options::build, [](const Request& r, const Named& networks) {
    const BuildResult result = r.build(networks);
    return std::tuple{to_json(result), result.exported.code, result.exported.testbench};
  });
  define<Sources>(module, "evaluate", options::evaluate, [](const Request& r, const Sources& sources) {
    return to_json(r.evaluate(r.proved(sources).designs));
  });
  define<Network>(module, "place", options::place, [](const Request& r, const Network& net) {
    const Placement placed = r.place(net);
    return std::pair{to_json(placed), placed.network};
  });
  define<Sources>(module, "report", options::report,
                  [](const Request& r, const Sources& sources) { return Text{r.report(r.proved(sources))}; });
  define<std::filesystem::path>(module, "verify", options::verify,
                                [](const Request& r, const std::filesystem::path& path) {
                                  return to_json(verify_certificate(path, r.interrupt));
                                });
  define(module, "doctor", options::doctor, [](const Request& /*r*/) { return to_json(optional_parts()); });
  define(module, "check", options::check, [](const Request& r) {
    const CheckResult result = r.check();
    return std::pair{to_json(result), result.network};
  });
}

}  // namespace axmed::python
