#include "cli/networks.hpp"

#include <fmt/core.h>

#include "axmed/catalog.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/text_output.hpp"
#include "formats/files.hpp"
#include "search/sweep.hpp"

namespace axmed::cli {
namespace {

constexpr std::string_view catalog_prefix = "catalog:";

void adopt_sweep_costs(const std::vector<std::string>& specs, CostFlags& costs) {
  const CostFlags given = costs;
  for (const std::string& spec : specs) {
    const std::optional<Goal> swept = sweep_costs(spec);
    if (!swept) continue;
    const auto areas = [](const Technology& of) { return std::array{of.mux, of.comparator, of.reg}; };
    if (!given.model && costs.model.value_or(swept->model) != swept->model) {
      throw InputError(fmt::format("{}: the sweeps have different cost models; choose one with --cost", spec));
    }
    if (!given.technology && areas(costs.technology.value_or(swept->technology)) != areas(swept->technology)) {
      throw InputError(fmt::format("{}: the sweeps have different technologies; choose one with --tech", spec));
    }
    costs = {given.model.value_or(swept->model), given.technology.value_or(swept->technology)};
  }
}

}  // namespace

ReadResult load(const std::string& spec, const ReadOptions& options) {
  ReadResult read = [&] {
    if (spec == "-") return parse_network(read_stream(stdin, "<stdin>"), "<stdin>", options);
    if (!spec.starts_with(catalog_prefix)) return read_network(spec, options);
    const Network& net = catalog_entry(spec.substr(catalog_prefix.size())).network;
    return parse_network(to_text(net, net.sliding() != nullptr ? Format::json : Format::cha), spec, options);
  }();
  for (const std::string& assumption : read.assumptions) note(fmt::format("{}: assumed: {}", spec, assumption));
  return read;
}

RankDistribution analysis_of(const Network& net, const std::string& spec, AnalysisParams params) {
  ProgressLine line;
  params.interrupt = &interrupt_flag();
  params.on_progress = line.analysis();
  try {
    return analyze(net, params);
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", spec, error.what()));
  }
}

std::string name_of(const std::string& spec) {
  return spec.starts_with(catalog_prefix) ? spec.substr(catalog_prefix.size())
                                          : std::filesystem::path(spec).stem().string();
}

void declare_reading(Options& options, ReadOptions& reading, bool with_inputs) {
  constexpr Spellings<Format, 6> formats{{{"cha", Format::cha},
                                          {"json", Format::json},
                                          {"brackets", Format::brackets},
                                          {"colons", Format::colons},
                                          {"lines", Format::lines},
                                          {"source", Format::source}}};
  options.integer("--rank", "R", "The target rank, from 1, the smallest (default: the file's, or the median)",
                  reading.rank, 1, max_inputs);
  options.group("Reading a network");
  options.choice("--input-format", "The format (default: told from the content)", reading.format, formats);
  if (with_inputs)
    options.integer("--inputs", "N", "The number of inputs (default: up to the highest wire)", reading.inputs, 1,
                    max_inputs);
  options.integer("--output-wire", "W", "The wire that holds the result (default: the middle one)", reading.output_wire,
                  0, max_inputs);
  options.action("--one-based", "Wires count from 1", [&] { reading.one_based = true; })
      .excludes(options.action("--zero-based", "Wires count from 0, though no pair uses wire 0",
                               [&] { reading.one_based = false; }));
  options.flag("--order-middle", "Add a comparator on the two middle wires of an even list", reading.order_middle);
  options.one("--lines", "FIRST-LAST", "Read only these lines, as one network", [&](const std::string& given) {
    reading.lines = parse_two(given.find('-') == std::string::npos ? given + "-" + given : given, "-", "10-42");
  });
  options.repeated("--swap-call", "NAME", "In source text, a call that is a swap", reading.swap_calls);
  options.repeated("--skip-call", "NAME", "In source text, a call to pass over", reading.skipped_calls);
}

void CostFlags::declare(Options& options, bool with_model) {
  if (with_model) options.choice("--cost", "The cost model (default: area)", model, cost_model_names);
  options.one("--tech", "FILE", "Areas from 'axmed calibrate' (default: 8 bits on FreePDK45)",
              [this](const std::string& path) { technology = read_technology(path); });
}

std::vector<NamedDesign> load_designs(const std::vector<std::string>& specs, const ReadOptions& reading,
                                      CostFlags& costs) {
  adopt_sweep_costs(specs, costs);
  std::vector<NamedDesign> designs;
  const auto add = [&](const std::string& spec) {
    const Network net = load_network(spec, reading);
    designs.push_back({name_of(spec), spec, {net, analysis_of(net, spec), cost_of(net, costs.goal().technology)}});
  };
  for (const std::string& spec : specs) {
    if (std::error_code error; !std::filesystem::is_directory(spec, error)) {
      add(spec);
      continue;
    }
    const auto paths = networks_in(spec);
    if (paths.empty() && !sweep_costs(spec))
      throw InputError(fmt::format("{}: the folder has no .cha or .json file", spec));
    for (const auto& path : paths) add(path.string());
  }
  return designs;
}

void deliver_network(const Network& net, const std::string& path, const Invocation& invocation) {
  const auto text = [&] {
    return to_text(net, invocation.json || net.sliding() != nullptr ? Format::json : Format::cha);
  };
  if (path == "-") return print(text());
  if (is_standard_output(path) && extension_of(path).empty()) return write_file(path, text());
  write_network(net, path);
  const Network written = extension_of(path) == ".cha" ? net.unrolled() : net;
  const Cost cost = cost_of(written);
  print(invocation.json ? json_of_file(path, written, cost)
                        : fmt::format("Wrote {}: {}; {}.\n", path, describe(written), describe(cost)));
}

}  // namespace axmed::cli
