/// Proofs that the heart of one of our circuits gives its network's output, a small step at a time. Each step lets the
/// words before it be anything, so it holds whatever they really are. Names only say where to look.
#pragma once

#include "proof/frames.hpp"

namespace axmed::check {

/// A step that could not be proved, in words.
struct Unproved : LimitError {
  using LimitError::LimitError;
};

/// What all the questions of a proof share. Most of them come many times over.
struct Answers {
  Deadline deadline;
  std::set<std::vector<int>> impossible;  ///< By shape.
};

/// Questions about some frames.
struct Prover {
  const GateDesign& design;
  Frames& frames;
  Answers& answers;
  std::set<int> free;  ///< Nodes that are taken to be anything,
  Literal given = 1;   ///< but for this.

  void release(const LogicWord& word);
  [[nodiscard]] bool never(Literal goal) const;
  /// Likewise by a decision diagram, for a count of these bits.
  [[nodiscard]] bool never_for(Literal goal, const LogicWord& counted) const;
  /// Throws Unproved, with `what`, unless they are.
  void require_equal(const LogicWord& a, const LogicWord& b, std::string_view what) const;
};

/// The net whose name is this, or ends in a dot and this.
[[nodiscard]] const Net* net_named(const GateDesign& design, std::string_view name);

/// What a selection works on: the bits that are kept, as they are in the circuit.
struct Selection {
  const Network& network;
  bool exact = false;
  std::vector<LogicWord> inputs;
  bool is_signed = false;
  int ignored = 0;  ///< Low bits that nodes do not compare.
};

/// A word that is proved to be the network's output, of nodes that are then free. The frames hold the circuit's output
/// already. Throws Unproved.
[[nodiscard]] LogicWord selected(Prover& prover, const Selection& selection);

/// The cells of a sorted list, if the design is one.
[[nodiscard]] std::vector<BitWord> list_cells(const GateDesign& design, int length);
/// That on every clock from the reset on, the next values of those cells are the last `sample`s in order, with zeros
/// for those that have not come yet.
void prove_list(const GateDesign& design, const Timeline& timeline, const std::vector<BitWord>& cells,
                const BitWord& sample, bool is_signed, const Levels& running, Answers& answers);

}  // namespace axmed::check
