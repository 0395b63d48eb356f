/// The proof of a promise for all time. A stall changes no register, so only enabled clocks count. The control repeats,
/// so finitely many of those stand for all. For each, the output is traced back to its window's oldest column, before
/// which any register that is not control may hold anything.
#include <algorithm>

#include "circuits/centres.hpp"
#include "proof/promised.hpp"
#include "proof/selection.hpp"

namespace axmed::check {
namespace {

class Induction {
 public:
  Induction(const Promised& circuit, bool exact, const CheckParams& params)
      : circuit_(circuit),
        design_(circuit.design),
        promise_(circuit.promise),
        spec_(promise_.spec),
        exact_(exact),
        answers_{Deadline(params)},
        width_(static_cast<int>(circuit.outputs[0].bits.size())),
        dropped_(spec_.style.precision.keep_bits > 0 ? spec_.style.precision.ignored(width_) : 0),
        timeline_(timeline(promise_.resets)) {}

  void prove_control() const {
    prove_stalls(timeline_, promise_.resets, outputs());
    const Bit flag = circuit_.bit("out_valid");
    if (flag == 0 && circuit_.bit("in_valid") == 0) return;
    const Timeline flags = timeline(true);
    prove_stalls(flags, true, {flag});
    const int latency = promise_.latency;
    for (int clock = 1; clock < flags.end() + latency; ++clock) {
      Frames frames(design_, std::bind_front(&Timeline::at, &flags), std::max(clock - latency, 1));
      Prover{design_, frames, answers_}.require_equal(
          {frames.at(flag, clock)}, {clock > latency ? frames.at(circuit_.bit("in_valid"), clock - latency) : 0},
          "its valid flag");
    }
  }

  void prove_data() const {
    const std::vector<BitWord> cells = list_cells(design_, promise_.network.inputs());
    if ((spec_.style.ring || !cells.empty()) && !exact_) throw Unproved("it can only stand for an exact network");
    if (!cells.empty()) {
      if (circuit_.values.size() != 1 || circuit_.footprint.has_gaps() || spec_.step != 1 ||
          spec_.style.precision.compare_bits > 0)
        throw Unproved("a list takes one whole value a clock");
      const BitWord& sample = circuit_.values[0].bits;
      prove_list(design_, timeline_, cells, {sample.begin() + dropped_, sample.end()}, spec_.is_signed,
                 inputs(promise_.resets, high), answers_);
    }
    for (int first = promise_.in_core ? timeline_.steady() : 1; first < timeline_.end(); ++first) {
      for (int lane = 0; lane < spec_.pixels; ++lane) prove_output(lane, first, cells);
    }
  }

 private:
  [[nodiscard]] BitWord outputs() const {
    BitWord all;
    for (const InputValue& output : circuit_.outputs) all.insert(all.end(), output.bits.begin(), output.bits.end());
    return all;
  }

  /// Without `resets`, the reset may do anything.
  [[nodiscard]] Levels inputs(bool resets, Level enable, Level reset = low) const {
    Levels levels = unknown_levels(design_);
    for (const auto& [bit, value] : circuit_.ties) levels[bit] = value ? high : low;
    levels[circuit_.bit("ce")] = enable;
    levels[circuit_.bit("rst")] = resets ? reset : unknown_level;
    levels[0] = low;
    return levels;
  }

  [[nodiscard]] Timeline timeline(bool resets) const {
    return {design_, circuit_.cone, resets ? inputs(true, unknown_level, high) : Levels(), inputs(resets, high)};
  }

  void prove_stalls(const Timeline& clocks, bool resets, const BitWord& outputs) const {
    const Bit enable = circuit_.bit("ce");
    if (enable == 0) return;
    const Levels any = inputs(resets, unknown_level);
    Frames now(
        design_, [&](int /*clock*/) -> const Levels& { return any; }, 0);
    static_cast<void>(now.at(outputs, 0));
    if (!now.literals()[enable].empty()) throw Unproved("its output follows the enable at once");

    BitWord registers = cone_of(design_, outputs);
    std::erase_if(registers, [&](Bit bit) { return design_.gates[bit].kind != Gate::flip_flop; });
    BitWord next;
    for (const Bit bit : registers) next.push_back(design_.gates[bit].a);
    for (int clock = 1; clock < clocks.end(); ++clock) {
      Levels stalled = inputs(resets, low);
      for (const Bit bit : registers) stalled[bit] = clocks.at(clock)[bit];
      stalled = settled(design_, circuit_.cone, std::move(stalled), {});
      Frames frames(
          design_, [&](int /*clock*/) -> const Levels& { return stalled; }, 0);
      Prover{design_, frames, answers_}.require_equal(frames.at(next, 0), frames.at(registers, 0),
                                                      "what it holds during a stall");
    }
  }

  /// A ring has the column of each clock at the next place, so its network reads them turned.
  [[nodiscard]] Selection selection_at(Frames& frames, int lane, int first, int clock) const {
    const Footprint& footprint = circuit_.footprint;
    const int columns = footprint.window().width;
    if (spec_.style.ring && (footprint.has_gaps() || spec_.style.precision.compare_bits > 0))
      throw Unproved("a ring needs a function that ignores the order of its inputs");
    const int turn = spec_.style.ring ? columns - (first - 1) % columns : 0;
    Selection selection{
        promise_.network, exact_, {}, spec_.is_signed, spec_.style.precision.ignored(width_) - dropped_};
    for (int i = 0; i < footprint.size(); ++i) {
      const auto [value, when] =
          circuit_.source(lane, (footprint.column_of(i) + turn) % columns, footprint.row_of(i), clock);
      const LogicWord word = frames.at(circuit_.values[value].bits, when);
      selection.inputs.emplace_back(word.begin() + dropped_, word.end());
    }
    return selection;
  }

  void prove_output(int lane, int first, const std::vector<BitWord>& cells) const {
    const int clock = first + circuit_.depth();
    const int newest = clock - promise_.latency;
    Frames frames(design_, std::bind_front(&Timeline::at, &timeline_), first);
    for (const BitWord& cell : cells) frames.release(cell, newest);
    const LogicWord output = frames.at(circuit_.outputs[lane].bits, clock);
    Prover prover{design_, frames, answers_};
    LogicWord result = cells.empty() ? selected(prover, selection_at(frames, lane, first, clock))
                                     : frames.at(cells[promise_.network.rank() - 1], newest + 1);
    if (!cells.empty()) prover.release(result);
    if (dropped_ > 0) result.insert(result.begin(), 1);
    result.insert(result.begin(), width_ - result.size(), 0);
    if (spec_.threshold) {
      const auto [value, when] = circuit_.centre(lane, clock);
      const LogicWord limit =
          spec_.threshold->from_port
              ? frames.at(circuit_.threshold, clock - std::min(threshold_lag(spec_), promise_.latency))
              : word_of(spec_.threshold->value, width_);
      result = switched(frames.logic, frames.at(circuit_.values[value].bits, when), result, limit);
    }
    prover.require_equal(output, result, "its last stage");
  }

  [[nodiscard]] LogicWord switched(Logic& logic, const LogicWord& centre, const LogicWord& result,
                                   const LogicWord& limit) const {
    const auto less = [&](const LogicWord& a, LogicWord b) {
      for (Literal& bit : b) bit ^= 1;
      return logic.sum(a, b, 1);
    };
    const Literal above = logic.at_least(as_key(result, spec_.is_signed), as_key(centre, spec_.is_signed));
    const LogicWord apart = logic.choose(above, less(result, centre), less(centre, result));
    return logic.choose(logic.at_least(limit, apart), centre, result);
  }

  const Promised& circuit_;
  const GateDesign& design_;
  const Promise& promise_;
  const SelectionSpec& spec_;
  bool exact_;
  mutable Answers answers_;
  int width_;
  int dropped_;  ///< Low bits.
  Timeline timeline_;
};

}  // namespace

std::optional<Failure> prove_promise(const Promised& circuit, bool exact, const CheckParams& params) {
  bool of_control = true;
  try {
    const Induction induction(circuit, exact, params);
    induction.prove_control();
    of_control = false;
    induction.prove_data();
    return std::nullopt;
  } catch (const Cancelled&) {
    throw;
  } catch (const LimitError& error) {
    return Failure{error.what(), of_control};
  }
}

}  // namespace axmed::check
