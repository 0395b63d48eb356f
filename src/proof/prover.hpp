/// What the proof of any architecture works with.
///
/// One query that a whole median is right is too hard for a SAT solver, so a proof goes in small steps. Once a step has
/// proved what a word is, the next steps treat that word as free: they must hold for every value of it, and so they
/// hold for the value that it really has. The names of nets only say where to look. Nothing is believed because of a
/// name.
#pragma once

#include "proof/frames.hpp"

namespace axmed::check {

/// A step that could not be proved. The message says which.
struct Unproved : LimitError {
  using LimitError::LimitError;
};

/// What all the queries of a proof share. Most queries come many times, for other clocks or other bits.
struct Answers {
  Deadline deadline;
  std::set<std::vector<int>> impossible;  ///< The shapes of the goals that are proved to be never true.
};

/// Asks queries about some frames.
struct Prover {
  const GateDesign& design;
  Frames& frames;
  Answers& answers;
  std::set<int> free;    ///< The nodes that may take any values, whatever drives them.
  Literal given = true;  ///< A fact that never() may assume. Whoever sets it must have proved it.

  /// Makes the nodes of a word free.
  void release(const LogicWord& word);
  /// Whether the SAT solver proves that the goal is never true. Throws Unproved if the time runs out.
  [[nodiscard]] bool never(Literal goal) const;
  /// The same by a decision diagram, for a goal that counts the bits of `counted` and depends on nothing else.
  [[nodiscard]] bool never_for(Literal goal, const LogicWord& counted) const;
  /// Throws Unproved, with `what` in its message, unless the two words are proved to be always equal.
  void require_equal(const LogicWord& a, const LogicWord& b, std::string_view what) const;
};

/// The net whose name is this, or ends in a dot and this; or else null.
[[nodiscard]] const Net* net_named(const GateDesign& design, std::string_view name);

/// One window, and the function that a circuit must compute of it.
struct Selection {
  const Network& network;
  bool exact = false;             ///< Whether the network is proved to give its rank for every input.
  std::vector<LogicWord> inputs;  ///< By input of the network: the bits that the circuit keeps.
  bool is_signed = false;
  int ignored = 0;  ///< The low bits of those inputs that comparisons ignore.
  int newest = 0;   ///< The clock at which the window's newest column is at the circuit's input.
};

struct Promised;

/// A circuit, as it runs from its reset with its clock enabled.
struct RunningCircuit {
  const Promised& circuit;
  const Timeline& timeline;
  const Levels& inputs;  ///< The levels of its control inputs after the reset.
  int dropped = 0;       ///< The low bits of each value that the circuit does not keep.
  Answers& answers;
};

}  // namespace axmed::check

namespace axmed {

/// How one architecture is proved. The architecture's row points to it. induction.cpp proves all that architectures
/// have in common: stalls, the valid flag, dropped bits and the threshold. The functions throw Unproved.
struct ArchitectureProof {
  /// Only for an architecture whose registers hold more than a pipeline does. It proves what those registers hold at
  /// every clock, and returns them. They are then free at the clock `newest` of each Selection.
  std::vector<gates::BitWord> (*prove_state)(const check::RunningCircuit& running) = nullptr;
  /// Returns a word that it has proved to be the network's output, and leaves the nodes that make up the word free. The
  /// prover's frames already have literals for all that the circuit's output depends on.
  check::LogicWord (*prove_selection)(check::Prover& prover, const check::Selection& selection) = nullptr;
};

}  // namespace axmed
