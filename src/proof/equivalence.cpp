/// Builds one clock cycle of both designs as logic without time, and lets ABC show that no result differs. ABC merges
/// equal inner nodes as it goes, without which a SAT solver does not finish on a deep datapath.
#include "proof/equivalence.hpp"

#include <fmt/format.h>

#include "proof/frames.hpp"

namespace axmed::check {
namespace {

constexpr std::chrono::seconds time_for_equivalence{600};

/// Calls visit(name, bit) for each bit of each named net. Every name has an index, because synthesis can
/// narrow a word to a single bit.
void for_each_name(const GateDesign& design, const auto& visit) {
  for (const Net& net : design.nets) {
    for (int i = 0; !net.name.empty() && i < std::ssize(net.bits); ++i)
      visit(
          net.name.ends_with(']') && net.bits.size() == 1 ? net.name : fmt::format("{}[{}]", net.name, net.offset + i),
          net.bits[i]);
  }
}

/// Returns the direction and the width of each port, by its name.
std::map<std::string, std::pair<bool, std::size_t>> ports_of(const GateDesign& design) {
  std::map<std::string, std::pair<bool, std::size_t>> ports;
  for (const Port& port : design.ports) ports[port.name] = {port.is_input, port.bits.size()};
  return ports;
}

/// What a design does in one clock cycle.
struct Transition {
  std::map<std::string, LogicWord> outputs;  ///< For each bit, its value before the edge, and then after the edge.
  /// For each matched flip-flop: its net in `merged`, its name, and its next value.
  std::vector<std::tuple<Bit, std::string, Literal>> next;
  Literal all_clocked = true;
};

/// Builds transitions on shared variables: one for each input bit, and one for each net of `merged`.
class TransitionBuilder {
 public:
  explicit TransitionBuilder(const EquivalenceTask& task) : task_(task) {
    for_each_name(task.merged, [&](const std::string& name, Bit bit) {
      if (task.merged.gates[bit].kind != Gate::unknown) merged_bits_[name] = bit;
    });
  }

  /// Throws InputError if the design's clocks are not as equivalence.hpp requires.
  Transition build(const GateDesign& design, bool test_enable) {
    std::map<Bit, std::string> matches;  // The name by which each flip-flop is matched.
    for_each_name(design, [&](const std::string& name, Bit bit) {
      if (design.gates[bit].kind == Gate::flip_flop && merged_bits_.contains(name)) matches.emplace(bit, name);
    });
    // `before` has the value of every bit before the rising edge. `after` has a value after the edge only for the
    // constants and for the bits that depend on the clock port, which are the clock network.
    std::map<Bit, Literal> before{{0, false}, {1, true}};
    std::map<Bit, Literal> after = before;
    BitWord roots;
    for (const auto& [bit, name] : matches) {
      const Bit match = merged_bits_[name];
      before[bit] = shared(std::to_string(match), match < 2 ? std::optional(match == 1) : std::nullopt);
      roots.insert(roots.end(), {bit, design.gates[bit].control});
    }
    for (const Port& port : design.ports) {
      for (std::size_t i = 0; i < port.bits.size(); ++i) {
        if (!port.is_input) roots.push_back(port.bits[i]);
        if (port.is_input)
          before[port.bits[i]] =
              port.name == task_.test_enable ? test_enable : shared(fmt::format("{} {}", port.name, i));
      }
      if (port.name == task_.clock) std::tie(before[port.bits[0]], after[port.bits[0]]) = std::pair{false, true};
    }
    const auto is_clock = [&](Bit bit) { return bit >= 2 && after.contains(bit); };
    const auto require = [&](bool holds, Bit bit, const char* fault) {
      if (!holds) design.fail(design.name_of(bit) + fault);
    };
    for (const Bit bit : cone_of(design, roots)) {
      const Gate& gate = design.gates[bit];
      if (before.contains(bit)) continue;
      // A flip-flop that has no match gets a new variable from literal_of(), and so may hold anything at any time.
      if (gate.kind == Gate::latch) {
        require(is_clock(gate.control) && !is_clock(gate.a) && before[gate.control] == !gate.active_low &&
                    after[gate.control] == gate.active_low,
                bit, " is a latch that is not open exactly while the clock is low");
        after[bit] = before[bit] = before.at(gate.a);
        continue;
      }
      before[bit] = literal_of(gate, logic, [&](Bit operand) { return before.at(operand); });
      if (gate.kind == Gate::flip_flop || !std::ranges::any_of(BitWord{gate.a, gate.b, gate.control}, is_clock))
        continue;
      const Literal value = literal_of(gate, logic, [&](Bit operand) {
        require(after.contains(operand), operand, " reaches a clock without a latch");
        return after[operand];
      });
      after[bit] = value;
    }

    Transition made;
    for (const auto& [bit, name] : matches) {
      const Gate& gate = design.gates[bit];
      require(is_clock(gate.control) && !is_clock(gate.a) && before[gate.control] == gate.active_low, bit,
              " is not clocked by the rising edge of the clock");
      const Literal clocked = after[gate.control] ^ gate.active_low;
      made.next.emplace_back(merged_bits_[name], name, mux(clocked, before.at(gate.a), before[bit]));
      made.all_clocked = made.all_clocked & clocked;
    }
    for (const Port& port : design.ports) {
      for (const Bit bit : port.is_input ? BitWord() : port.bits) {
        made.outputs[port.name].push_back(before.at(bit));
        made.outputs[port.name].push_back(is_clock(bit) ? after[bit] : before.at(bit));
      }
    }
    return made;
  }

  Logic logic;

 private:
  /// Returns the variable of this name, unless the value is a constant.
  Literal shared(const std::string& name, std::optional<bool> constant = std::nullopt) {
    if (!variables_.contains(name)) variables_[name] = constant ? *constant : logic.variable();
    return variables_[name];
  }

  const EquivalenceTask& task_;
  std::map<std::string, Bit> merged_bits_;
  std::map<std::string, Literal> variables_;
};

/// Returns the logic of `output` in the BLIF format.
std::string blif_of(const Logic& logic, Literal output) {
  std::string inputs = ".model faults\n.outputs fault\n.inputs unused";
  std::string gates = fmt::format("\n.names n0\n.names n{} fault\n{:d} 1\n", output.node(), !output.is_inverted());
  for (const int node : logic.cone({output}, [](int /*node*/) { return false; })) {
    if (node != 0 && !logic.is_gate(node)) inputs += fmt::format(" n{}", node);
    if (!logic.is_gate(node)) continue;
    const auto [a, b] = logic.operands(node);
    gates +=
        fmt::format(".names n{} n{} n{}\n{:d}{:d} 1\n", a.node(), b.node(), node, !a.is_inverted(), !b.is_inverted());
  }
  return inputs + gates + ".end\n";
}

}  // namespace

std::optional<std::string> prove_equivalence(const EquivalenceTask& task, const Scratch& scratch) {
  TransitionBuilder builder(task);
  std::map<std::string, Literal> faults;  // None of these may ever be true. The key says what would be wrong.
  try {
    const Transition hdl = builder.build(task.hdl, false);
    const Transition netlist = builder.build(task.netlist, false);
    if (ports_of(task.hdl) != ports_of(task.netlist)) return "it has other ports or memories than the HDL";
    // With a register of its own for each flip-flop, every state of the netlist agrees with some state of the HDL.
    std::set<Bit> taken{0, 1};
    for (const auto& [match, name, value] : netlist.next) {
      if (!taken.insert(match).second) return "the flip-flop " + name + " has no register of its own in the HDL";
    }
    for (const auto& [name, bits] : hdl.outputs) faults[name + " can differ"] = differ(bits, netlist.outputs.at(name));
    // All flip-flops with one match must get the same next value as the first of them, or else keep their constant.
    std::map<Bit, Literal> next{{0, false}, {1, true}};
    for (const Transition* each : {&hdl, &netlist}) {
      for (const auto& [match, name, value] : each->next) {
        Literal& fault = faults["the next value of " + name + " can differ"];
        fault = fault | (value ^ next.emplace(match, value).first->second);
      }
    }
    if (std::ranges::count(task.netlist.ports, task.test_enable, &Port::name) > 0)
      faults["with " + task.test_enable + " high, a flip-flop can go without its clock"] =
          ~builder.build(task.netlist, true).all_clocked;
  } catch (const InputError& error) {
    return error.what();
  }
  Literal any = false;
  for (const auto& [what, fault] : faults) any = any | fault;
  scratch.put("faults.blif", blif_of(builder.logic, any));
  const auto end = std::chrono::steady_clock::now() + time_for_equivalence;
  const Outcome outcome = scratch.attempt(yosys_abc, {"-s", "-c", "read_blif faults.blif; strash; iprove"},
                                          {.give_up = [&] { return std::chrono::steady_clock::now() > end; }});
  if (outcome.succeeded() && outcome.output.find("\nUNSATISFIABLE") != std::string::npos) return std::nullopt;
  if (outcome.output.find("\nSATISFIABLE") != std::string::npos) {
    const Deadline deadline({.interrupt = scratch.interrupt()});
    const auto found = std::ranges::find_if(faults, [&](const auto& fault) {
      return can_be_true(builder.logic, fault.second, deadline).kind == Answer::possible;
    });
    return found == faults.end() ? "the two can differ" : found->first;
  }
  if (outcome.given_up || outcome.output.find("UNDECIDED") != std::string::npos) return "the proof did not finish";
  tool_failed(yosys_abc, "gave no verdict", outcome.output);
}

}  // namespace axmed::check
