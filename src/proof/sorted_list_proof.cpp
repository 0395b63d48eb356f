/// The proof for the architecture sorted-list, by induction over the clocks.
///
/// The claim is that the list's cells hold the last n samples in order, with zeros for samples that have not come yet.
/// The reset leaves all zeros, so the claim holds at first. Suppose that it holds at some clock, and that the word
/// `oldest` is the sample that leaves. Without that sample, place i of the list has cell[i] if cell[i] < oldest, and
/// otherwise cell[i + 1]. With the new sample put in, place i has the new sample clamped between places i - 1 and i of
/// that shorter list. The solver proves that each cell takes exactly that value.
#include <fmt/format.h>

#include <algorithm>

#include "proof/promised.hpp"
#include "proof/prover.hpp"

namespace axmed::check {
namespace {

std::vector<BitWord> list_cells(const GateDesign& design, int length) {
  std::vector<BitWord> cells;
  for (int i = 0; i < length; ++i) {
    const Net* const net = net_named(design, fmt::format("cell_{}", i));
    if (net == nullptr) throw Unproved(fmt::format("cell {} of its list was not found", i));
    cells.push_back(net->bits);
  }
  return cells;
}

/// The start of the induction, and the fact about `oldest` that its step needs.
void prove_reset_and_oldest(const RunningCircuit& running, const std::vector<BitWord>& cells, const BitWord& sample,
                            const BitWord& oldest) {
  const GateDesign& design = running.circuit.design;
  const int length = static_cast<int>(cells.size());
  const LogicWord zeros(sample.size());
  for (int clock = 1; clock < running.timeline.end() + length; ++clock) {
    Frames frames(design, running.timeline, std::max(clock - length, 1));
    const Prover prover{design, frames, running.answers};
    prover.require_equal(frames.at(oldest, clock), clock > length ? frames.at(sample, clock - length) : zeros,
                         "the value that leaves its list");
    for (int i = 0; clock == 1 && i < length; ++i)
      prover.require_equal(frames.at(cells[i], 1), zeros, "its list's reset");
  }
}

void prove_step(const RunningCircuit& running, const std::vector<BitWord>& cells, const BitWord& sample,
                const BitWord& oldest) {
  const GateDesign& design = running.circuit.design;
  const int length = static_cast<int>(cells.size());
  Frames frames(design, running.inputs);
  const auto key = [&](const BitWord& word, int clock = 0) {
    return as_key(frames.at(word, clock), running.circuit.promise.spec.is_signed);
  };
  const LogicWord leaving = key(oldest);
  const auto without = [&](int i) { return mux(at_least(key(cells[i]), leaving), key(cells[i + 1]), key(cells[i])); };
  for (int i = 0; i < length; ++i) {
    // By the induction's hypothesis, neighbouring cells are in order, and the oldest sample is in some cell. So that
    // sample is never strictly between two neighbours, or beyond either end of the list.
    Prover prover{design, frames, running.answers};
    for (const int k : {i - 1, i}) {
      const Literal at_most_lower = k < 0 ? false : at_least(key(cells[k]), leaving);
      const Literal at_least_upper = k + 1 == length ? false : at_least(leaving, key(cells[k + 1]));
      const Literal ordered = k < 0 || k + 1 == length ? true : at_least(key(cells[k + 1]), key(cells[k]));
      prover.given = prover.given & ordered & (at_most_lower | at_least_upper);
    }
    LogicWord next = key(sample);
    if (i > 0) next = mux(at_least(next, without(i - 1)), next, without(i - 1));
    if (i + 1 < length) next = mux(at_least(next, without(i)), without(i), next);
    prover.require_equal(key(cells[i], 1), next, fmt::format("cell {} of its list", i));
  }
}

std::vector<BitWord> prove_list(const RunningCircuit& running) {
  const Promised& circuit = running.circuit;
  const SelectionSpec& spec = circuit.promise.spec;
  if (circuit.values.size() != 1 || circuit.footprint.has_gaps() || spec.step != 1 ||
      spec.style.precision.compare_bits > 0)
    throw Unproved("a list takes one whole value a clock");
  const BitWord sample(circuit.values[0].bits.begin() + running.dropped, circuit.values[0].bits.end());
  std::vector<BitWord> cells = list_cells(circuit.design, circuit.promise.network.inputs());
  const Net* const oldest = net_named(circuit.design, "oldest");
  const auto fits = [&](const BitWord& word) { return word.size() == sample.size(); };
  if (!std::ranges::all_of(cells, fits) || oldest == nullptr || !fits(oldest->bits))
    throw Unproved("its list has other widths than its values");
  prove_reset_and_oldest(running, cells, sample, oldest->bits);
  prove_step(running, cells, sample, oldest->bits);
  return cells;
}

/// One clock after the newest sample has come, the cell at the rank holds the window's value of that rank.
LogicWord cell_of_rank(Prover& prover, const Selection& selection) {
  if (!selection.exact) throw Unproved("it can only stand for an exact network");
  const Network& net = selection.network;
  LogicWord cell = prover.frames.at(list_cells(prover.design, net.inputs())[net.rank() - 1], selection.newest + 1);
  prover.release(cell);
  return cell;
}

}  // namespace
}  // namespace axmed::check

namespace axmed {
extern const ArchitectureProof sorted_list_proof{.prove_state = check::prove_list,
                                                 .prove_selection = check::cell_of_rank};
}
