#include "networks.hpp"

#include <fmt/core.h>

#include "console.hpp"
#include "json_output.hpp"
#include "text_output.hpp"

namespace axmed::cli {

ReadResult load(const std::string& spec, const ReadOptions& options) {
  ReadResult read = load_network(spec, options);
  for (const std::string& assumption : read.assumptions) note(fmt::format("{}: assumed: {}", spec, assumption));
  return read;
}

Collection load_all(const std::vector<std::string>& specs, const ReadOptions& reading, const Pricing& pricing) {
  ProgressLine line;
  return load_designs({specs.begin(), specs.end()},
                      {reading, pricing, {.interrupt = &interrupt_flag(), .on_progress = line.analysis()}, note});
}

void declare_reading(Options& options, ReadOptions& reading, bool with_inputs) {
  options.integer("--rank", "R", "The target rank, from 1, the smallest (default: the file's, or the median)",
                  reading.rank, 1, max_inputs);
  options.group("Reading a network");
  options.choice("--input-format", "The format (default: told from the content)", reading.format);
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

void declare_pricing(Options& options, Pricing& pricing, bool with_model, bool with_pipeline) {
  if (with_model) options.choice("--cost", "The cost model (default: area)", pricing.model);
  if (with_pipeline)
    options.parsed("--pipeline", "K|none", "Count registers after every K levels, as export places them (default: 1)",
                   pricing.pipeline, parse_pipeline);
  options.one("--tech", "FILE", "Areas from 'axmed calibrate' (default: 8 bits on FreePDK45)",
              [&](const std::string& path) { pricing.technology = read_technology(path); });
}

void declare_query(Options& options, CatalogQuery& query) {
  options.integer("--inputs", "N", "Ordinary networks with this many inputs", query.inputs, 1, max_inputs)
      .excludes(options.window("Sliding networks for this window", query.window));
  options.parsed("--max-q", "Q", "With at most this mean squared rank error", query.max_q, parse_amount);
  options.integer("--max-distance", "D", "That never err by more than D ranks", query.max_distance, 0, max_inputs)
      .excludes(options.action("--exact", "That never err", [&] { query.max_distance = 0; }));
  options.parsed("--max-cost", "C", "That cost at most this", query.max_cost, parse_amount);
  options.integer("--max-latency", "L", "That take at most L clocks", query.max_latency, 0, max_nodes);
}

bool is_given(const CatalogQuery& query) {
  return query.inputs || query.window || query.max_q || query.max_distance || query.max_cost || query.max_latency;
}

void deliver_network(const Network& net, const std::string& path, const Invocation& invocation) {
  const auto text = [&] {
    return to_text(net, invocation.json || net.sliding() != nullptr ? Format::json : Format::cha);
  };
  if (path == "-") return print(text());
  if (is_standard_output(path) && !std::filesystem::path(path).has_extension()) return write_file(path, text());
  write_network(net, path);
  const Network written = format_for(path) == Format::cha ? net.unrolled() : net;
  print(invocation.json ? json_with({{"file", path}}, to_json(written))
                        : fmt::format("Wrote {}: {}; {}.\n", path, describe(written), describe(cost_of(written))));
}

}  // namespace axmed::cli
