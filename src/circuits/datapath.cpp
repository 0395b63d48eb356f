/// The plain datapath: a column or all inputs each clock, and a result.
#include <fmt/core.h>

#include "circuits/circuit.hpp"
#include "network/sliding.hpp"
#include "rtl/figures.hpp"

namespace axmed {

Circuit build_datapath(const Network& net, const CircuitSpec& circuit) {
  const SelectionSpec& spec = circuit.selection;
  const ArchitectureInfo& arch = *spec.style.arch;
  const auto m = std::make_shared<rtl::Module>(spec.name, "clk");
  const Sliding graph = circuit_of(net);
  const rtl::Size width = declare_width(*m, spec);
  Feed feed{.width = spec.style.precision.keep_bits > 0 ? rtl::Size(spec.style.precision.keep_bits) : width};
  if (arch.needs_reset || spec.style.ring) {
    feed.reset = m->input("rst", {}, "Synchronous; hold it for a clock before the first value.");
  } else if (circuit.valid) {
    feed.reset = m->input("rst", {}, "Synchronous; clears only the valid flags.");
  }
  if (circuit.clock_enable) m->set_enable(m->input("ce", {}, "While it is low, everything holds."));
  const rtl::Value valid = circuit.valid ? m->input("in_valid") : rtl::Value{};
  const rtl::Value data =
      m->input("in_data", graph.window.height * width,
               fmt::format("Value i, {}signed, starts at bit i*WIDTH.", spec.is_signed ? "" : "un"));
  feed.data = top_bits(*m, data, spec);
  const Timed result = build_selection(*m, net, feed, spec.narrowed());
  if (circuit.valid) {
    m->section("The valid flag");
    m->output("out_valid", flag_line(*m, "valid_line", valid, result.latency, {m->enable(), feed.reset}));
  }
  m->output("out_data", refilled(*m, result.outputs[0], spec));

  // A network that ignores its newest columns has their registers on every path, and those are no latency.
  Delays columns_read = arch.node_for_node ? 0 : 1;
  const std::vector<Delays> delays = delays_in_use(graph);
  for (int row = 0; row < graph.window.height; ++row) columns_read |= delays[row];
  // A ring holds a value for several clocks in one register, so there the registers on a path do not tell.
  const int latency =
      spec.style.ring ? result.latency : rtl::clocks_between(data, result.outputs[0]) - least_of(columns_read);
  return {m, latency, latency};
}

}  // namespace axmed
