/// Writes the Verilog testbench of bench.hpp, and compiles it with Icarus Verilog. If Icarus refuses a statement that
/// forces an internal signal, the statement is weakened and the bench is compiled again.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "check/bench.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

constexpr Tool vvp{"vvp", "iverilog"};

/// The bench's template. Files without a timescale inherit the one on the first line. The long waits let the delays in
/// the user's files run out.
constexpr std::string_view verilog_frame = R"(`timescale 1ns / 1ps
module axmed_bench; {declarations} {module} dut({connections}); integer file; reg [{top_bit}:0] step; initial begin
  file = $fopen("steps", "r"); #1 while ($fscanf(file, "%b", step) == 1) begin {{{ports}}} = step;
{forces}  #10000 $display("\n{mark}%b", {{{output}}}); {turn} #10000 {turn} #10000; end
$finish; end endmodule
)";
/// The line of `verilog_frame` at which the overrides start, one a line.
constexpr std::size_t first_force_line = 4;

/// A signal of the design, or an element of one. A name that is not plain is escaped, so that it stays one name.
std::string in_dut(const std::string& name) {
  if (is_plain(name, ".[]:-")) return "dut." + name;
  const std::size_t index = name.ends_with(']') ? name.rfind('[') : name.size();
  return fmt::format("dut.\\{} {}", name.substr(0, index), name.substr(index));
}

/// An assignment that gives a signal within the design the bench's value. Icarus can force most signals. A word of an
/// array can only be assigned, and some of Yosys's names are of no signal in the source.
struct Override {
  std::string assignment;
  bool is_named = false;  ///< Whether the user named this signal, rather than an alias of it.
  enum { force, assign, leave } way = force;
};

std::vector<Override> overrides_of(const GateDesign& design, const std::map<Bit, std::string>& inner_sources,
                                   bool with_aliases) {
  std::vector<Override> overrides;
  for (const Net& net : design.nets) {
    const bool is_named = std::ranges::any_of(design.ports, [&](const Port& port) {
      return port.is_inner && ((port.name + "[").starts_with(net.name + "[") || net.name.starts_with(port.name + "["));
    });
    if (!is_plain(net.name, ".[]-") || (!is_named && !with_aliases)) continue;
    const std::vector<std::string> elements = net.as_port(true).elements;
    std::vector<Override> by_bit;
    std::vector<std::string> sources;
    for (std::size_t i = net.bits.size(); i-- > 0;) {
      if (!inner_sources.contains(net.bits[i])) continue;
      sources.push_back(inner_sources.at(net.bits[i]));
      by_bit.push_back({fmt::format("{} = {};", in_dut(elements[i]), sources.back()), is_named});
    }
    if (sources.size() == net.bits.size())
      by_bit = {{fmt::format("{} = {{{}}};", in_dut(net.name), fmt::join(sources, ", ")), is_named}};
    overrides.insert(overrides.end(), by_bit.begin(), by_bit.end());
  }
  return overrides;
}

class VerilogBench {
 public:
  VerilogBench(const Workspace& work, const Wiring& wiring, bool forces_aliases) : work_(work), wiring_(wiring) {
    std::map<Bit, std::string> inner_sources;
    for (const Port& port : wiring.design.ports) {
      if (!port.is_input) continue;
      const std::string& own = ports_.emplace_back(fmt::format("p{}", ports_.size()));
      bits_ += port.bits.size();
      declarations_ += fmt::format("reg [{}:0] {}; ", port.bits.size() - 1, own);
      if (!port.is_inner && !port.is_unpacked) connections_.push_back(fmt::format(".\\{} ({})", port.name, own));
      // A vector cannot be connected to an unpacked array, so each element of that is assigned by its name.
      const std::size_t width = port.bits.size() / port.elements.size();
      for (std::size_t i = 0; port.is_unpacked && i < port.elements.size(); ++i)
        declarations_ += fmt::format("assign {} = {}[{} +: {}]; ", in_dut(port.elements[i]), own, i * width, width);
      if (port.bits == BitWord{wiring.clock}) turn_ = fmt::format("{0} = !{0};", own);
      for (std::size_t i = 0; port.is_inner && i < port.bits.size(); ++i)
        inner_sources[port.bits[i]] = fmt::format("{}[{}]", own, i);
    }
    overrides_ = overrides_of(wiring.design, inner_sources, forces_aliases);
  }

  Bench compile() {
    for (std::size_t i = 0; i < work_.names.size(); ++i) work_.scratch.put(work_.names[i], work_.texts[i]);
    std::string obstacle;
    for (const char* dialect : {"-g2012", "-g2005"}) {
      Arguments arguments{dialect, "-grelative-include", "-i", "-s", "axmed_bench", "-o", "bench", "bench.v"};
      arguments.insert(arguments.begin(), work_.includes.begin(), work_.includes.end());
      arguments.insert(arguments.end(), work_.names.begin(), work_.names.end());
      Outcome outcome;
      do {
        work_.scratch.put("bench.v", text());
        outcome = run_simulator(work_, iverilog, arguments);
      } while (!outcome.succeeded() && avoid_errors(outcome.output));
      if (outcome.succeeded()) return {.tool = vvp, .arguments = {"-n", "bench"}};
      if (obstacle.empty())
        obstacle =
            fmt::format("Icarus Verilog {} cannot compile it: {}", version_of(iverilog), first_error(work_, outcome));
    }
    return {.obstacle = obstacle};
  }

 private:
  [[nodiscard]] std::string text() const {
    std::string forces;
    for (const Override& each : overrides_)
      forces += (each.way == Override::force   ? "force "
                 : each.way == Override::leave ? "// "
                                               : "") +
                each.assignment + "\n";
    const Port& result = wiring_.output;
    std::vector<std::string> output(result.elements.size());
    std::transform(result.elements.rbegin(), result.elements.rend(), output.begin(), in_dut);
    if (result.bits.size() == 1) output = {in_dut(result.name)};  // A scalar has no element.
    return fmt::format(verilog_frame, fmt::arg("declarations", declarations_),
                       fmt::arg("module", work_.with_parameters("\\" + wiring_.design.top + " ")),
                       fmt::arg("connections", fmt::join(connections_, ", ")), fmt::arg("top_bit", bits_ - 1),
                       fmt::arg("ports", fmt::join(ports_, ", ")), fmt::arg("forces", forces),
                       fmt::arg("mark", bench_mark), fmt::arg("output", fmt::join(output, ", ")),
                       fmt::arg("turn", turn_));
  }

  /// Weakens each override that Icarus refused, from force to assign, and from assign to leave. A signal that the user
  /// named is never left out. Returns whether any override changed.
  bool avoid_errors(const std::string& errors) {
    bool changed = false;
    for (std::size_t line = first_force_line; Override & each : overrides_) {
      const auto says = [&](const char* kind) {
        return errors.find(fmt::format("bench.v:{}: {}", line, kind)) != std::string::npos;
      };
      const bool is_refused =
          says("error") || says("syntax") || says("tgt-vvp sorry: cannot") || says("vvp.tgt sorry: cannot");
      if (is_refused && (each.way == Override::force || !each.is_named)) {
        changed = changed || each.way != Override::leave;
        each.way = each.way == Override::force ? Override::assign : Override::leave;
      }
      ++line;
    }
    return changed;
  }

  const Workspace& work_;
  const Wiring& wiring_;
  std::vector<std::string> ports_;  ///< The bench's variable for each input.
  std::size_t bits_ = 0;
  std::string declarations_;
  std::vector<std::string> connections_;
  std::string turn_;  ///< The statement that turns the clock over.
  std::vector<Override> overrides_;
};

}  // namespace

Bench verilog_bench(const Workspace& work, const Wiring& wiring, bool forces_aliases) {
  if (!is_installed(iverilog)) return {.obstacle = "Icarus Verilog (iverilog) is not installed"};
  return VerilogBench(work, wiring, forces_aliases).compile();
}

}  // namespace axmed::check
