/// Finds races by propagating, through the combinational gates, which registers with blocking assignments each bit
/// depends on. A register whose data depends on such a register of another block has its data XORed with an unknown
/// bit.
#include "check/races.hpp"

#include <algorithm>

namespace axmed::check {

bool mark_races(GateDesign& design, const std::vector<Bit>& cone, const std::function<bool(Bit)>& changes) {
  const auto block_of = [&](Bit bit) { return design.blocks.contains(bit) ? design.blocks.at(bit) : 0; };
  // For each bit, the registers with blocking assignments that it depends on within a clock. Two registers from
  // different blocks are enough, since at least one of the two is then outside any reader's block.
  std::vector<BitWord> sources(design.gates.size());
  for (const Bit bit : cone) {
    const Gate& gate = design.gates[bit];
    BitWord& own = sources[bit];
    if (design.blocking.contains(bit) && changes(bit)) own = {bit};
    for (const Bit operand : gate.kind == Gate::flip_flop ? BitWord() : BitWord{gate.a, gate.b, gate.control}) {
      for (const Bit source : sources[operand]) {
        if (own.empty() || (own.size() == 1 && block_of(own[0]) != block_of(source))) own.push_back(source);
      }
    }
  }
  bool found = false;
  for (const Bit bit : cone) {
    if (design.gates[bit].kind != Gate::flip_flop) continue;
    const Bit data = design.gates[bit].a;
    const auto other =
        std::ranges::find_if(sources[data], [&](Bit source) { return block_of(source) != block_of(bit); });
    if (other == sources[data].end()) continue;
    const auto unknown = static_cast<Bit>(design.gates.size());
    design.gates.insert(design.gates.end(), {{Gate::unknown}, {Gate::differ, data, unknown}});
    design.gates[bit].a = unknown + 1;
    design.hazards[unknown] = "there is a race, because one clocked block writes " + design.blocking.at(*other) +
                              " with = and not with <=, and another reads it";
    found = true;
  }
  return found;
}

}  // namespace axmed::check
