/// Computes a circuit's figures by walking its nodes, and the nodes of every module that it instantiates.
#include "rtl/figures.hpp"

#include <algorithm>

#include "support/ensure.hpp"

namespace axmed::rtl {
namespace {

/// The distance of a node that no path reaches. It is small enough that adding registers to it cannot overflow.
constexpr int unreachable = 1 << 29;

/// Appends the modules that `module` instantiates to `found`, and then `module` itself, unless they are there already.
void collect(const Module& module, std::vector<const Module*>& found) {
  if (std::ranges::count(found, &module) > 0) return;
  const std::vector<char> live = module.live();
  for (std::size_t id = 0; id < live.size(); ++id) {
    if (live[id] && module.nodes()[id].op == Op::instance) collect(*module.nodes()[id].module, found);
  }
  found.push_back(&module);
}

std::vector<int> nodes_of_ports(const Module& module, bool outputs) {
  std::vector<int> nodes;
  for (const Port& port : module.ports()) {
    if (port.is_output == outputs) nodes.push_back(port.node);
  }
  return nodes;
}

/// Finds shortest paths, measured in registers. On entry, `clocks` holds the distances of the starting nodes, and
/// `unreachable` for every other node. Each pass lowers a node's distance to that of its nearest operand, plus 1 for a
/// register or a memory. Registers can form loops, so the passes repeat until no distance changes.
void spread(const Module& module, std::vector<int>& clocks) {
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t id = 0; id < clocks.size(); ++id) {
      const Node& node = module.nodes()[id];
      int least = unreachable;
      for (const int operand : node.operands) least = std::min(least, clocks[operand]);
      if (node.op == Op::reg || node.op == Op::memory) ++least;
      // An instance's output has the distance that the same search finds inside the instantiated module.
      if (node.op == Op::result) {
        const Node& instance = module.nodes()[node.operands[0]];
        std::vector<int> inner(instance.module->nodes().size(), unreachable);
        const std::vector<int> inputs = nodes_of_ports(*instance.module, false);
        for (std::size_t i = 0; i < inputs.size(); ++i) inner[inputs[i]] = clocks[instance.operands[i]];
        spread(*instance.module, inner);
        least = inner[nodes_of_ports(*instance.module, true)[node.number.value()]];
      }
      changed = changed || least < clocks[id];
      clocks[id] = std::min(clocks[id], least);
    }
  }
}

}  // namespace

std::vector<const Module*> hierarchy(const Module& top) {
  std::vector<const Module*> found;
  collect(top, found);
  return found;
}

const Module* memory_module_of(const Module& top) {
  for (const Module* module : hierarchy(top)) {
    if (module != &top && census_of(*module).memories > 0) return module;
  }
  return nullptr;
}

int clocks_between(Value from, Value to) {
  std::vector<int> clocks(from.module->nodes().size(), unreachable);
  clocks[from.id] = 0;
  spread(*from.module, clocks);
  ensure(clocks[to.id] != unreachable, "an output depends on its input");
  return clocks[to.id];
}

Census census_of(const Module& top) {
  Census total{.comparators = top.is_comparator() ? 1 : 0};
  const std::vector<char> live = top.live();
  for (std::size_t id = 0; id < live.size(); ++id) {
    if (!live[id]) continue;
    const Node& node = top.nodes()[id];
    const std::int64_t bits = node.bits.value_or(1).value();
    const Census inner = node.op == Op::instance ? census_of(*node.module) : Census{};
    total.comparators += inner.comparators + (node.op == Op::less || node.op == Op::signed_less ? 1 : 0);
    total.register_bits += inner.register_bits + (node.op == Op::reg ? bits : 0);
    total.memory_bits += inner.memory_bits + (node.op == Op::memory ? bits * node.number.value() : 0);
    total.memory_words += inner.memory_words + (node.op == Op::memory ? node.number.value() : 0);
    total.memories += inner.memories + (node.op == Op::memory ? 1 : 0);
  }
  return total;
}

std::vector<std::string> interface_names(const Module& top) {
  std::vector<std::string> names{top.clock()};
  for (const Port& port : top.ports()) names.push_back(port.name);
  for (const Constant& constant : top.constants()) {
    if (constant.is_parameter()) names.push_back(constant.name);
  }
  return names;
}

}  // namespace axmed::rtl
