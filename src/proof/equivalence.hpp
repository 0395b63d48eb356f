/// Proves that a netlist of cells equals the HDL that it was made from.
///
/// Each flip-flop of either design is matched to a register of the HDL, or to a constant. The proof shows that if all
/// matched flip-flops agree, then for any inputs the two designs have the same outputs, and the flip-flops agree again
/// after the next clock edge. No two flip-flops of the netlist have the same match. So in whatever state the netlist
/// powers up, it behaves for ever as the HDL does from one of its own power-up states. A wrong match can only make the
/// proof fail.
///
/// A gated clock is part of the proof: a flip-flop loads only if its own clock rises, and that clock may depend on data
/// only through a latch that is closed while the clock port is high.
#pragma once

#include "gates/design.hpp"
#include "support/scratch.hpp"

namespace axmed::check {

struct EquivalenceTask {
  gates::GateDesign hdl;
  gates::GateDesign netlist;
  /// The HDL after synthesis has merged equal registers and removed constant ones. It is used only to match flip-flops:
  /// two flip-flops match if each has the name of the same net here.
  gates::GateDesign merged;
  std::string clock;  ///< The clock port.
  /// A port that is low during the proof. If the netlist has that port, the proof also shows that every flip-flop is
  /// clocked while the port is high.
  std::string test_enable;
};

/// Returns nothing if the proof succeeds, and otherwise the reason why it did not. ABC runs in `scratch`.
[[nodiscard]] std::optional<std::string> prove_equivalence(const EquivalenceTask& task, const Scratch& scratch);

}  // namespace axmed::check
