/// Proves that one of our circuits keeps its promise, at every clock from its reset on.
///
/// First, a clock on which the enable is low is proved to change no register, so only enabled clocks need be
/// considered. Second, the circuit's control repeats after a while (see Timeline), so a finite number of clocks stands
/// for all clocks. For each of those, the output is traced back to the clock at which its window's oldest column came
/// in. Before that clock, any register that is not control may hold anything. The architecture's own proof then shows
/// which word is the network's output, and this file proves what follows that word: the refilled low bits, and the
/// choice between that word and the centre.
#include <fmt/format.h>

#include <algorithm>

#include "circuits/centres.hpp"
#include "proof/promised.hpp"
#include "proof/prover.hpp"
#include "support/ensure.hpp"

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
      Frames frames(design_, flags, std::max(clock - latency, 1));
      Prover{design_, frames, answers_}.require_equal(
          {frames.at(flag, clock)}, {clock > latency ? frames.at(circuit_.bit("in_valid"), clock - latency) : false},
          "its valid flag");
    }
  }

  void prove_data(const ArchitectureProof& proof) const {
    if (spec_.style.ring && !exact_) throw Unproved("it can only stand for an exact network");
    const Levels running = inputs(promise_.resets, high);
    const std::vector<BitWord> state = proof.prove_state == nullptr ? std::vector<BitWord>()
                                                                    : proof.prove_state({.circuit = circuit_,
                                                                                         .timeline = timeline_,
                                                                                         .inputs = running,
                                                                                         .dropped = dropped_,
                                                                                         .answers = answers_});
    const int start = promise_.in_core ? timeline_.steady() : 1;
    ensure(start >= 1 && start < timeline_.end(), "at least one clock is proved");
    for (int first = start; first < timeline_.end(); ++first) {
      for (int lane = 0; lane < spec_.pixels; ++lane) prove_output(proof, state, lane, first);
    }
  }

 private:
  [[nodiscard]] BitWord outputs() const {
    BitWord all;
    for (const InputValue& output : circuit_.outputs) all.insert(all.end(), output.bits.begin(), output.bits.end());
    return all;
  }

  /// The levels of the control inputs. Without `resets`, the reset is unknown, so the proof holds whatever it does.
  [[nodiscard]] Levels inputs(bool resets, Level enable, Level reset = low) const {
    Levels levels = unknown_levels(design_, circuit_.ties);
    levels[circuit_.bit("ce")] = enable;
    levels[circuit_.bit("rst")] = resets ? reset : unknown_level;
    levels[0] = low;  // A port that the circuit does not have is bit 0, which must stay the constant.
    return levels;
  }

  [[nodiscard]] Timeline timeline(bool resets) const {
    return {design_, circuit_.cone, resets ? inputs(true, unknown_level, high) : Levels(), inputs(resets, high)};
  }

  /// Proves that the `outputs` do not depend on the enable within a clock, and that a stall changes no register.
  void prove_stalls(const Timeline& clocks, bool resets, const BitWord& outputs) const {
    const Bit enable = circuit_.bit("ce");
    if (enable == 0) return;
    const Levels any = inputs(resets, unknown_level);
    Frames now(design_, any);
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
      Frames frames(design_, stalled);
      Prover{design_, frames, answers_}.require_equal(frames.at(next, 0), frames.at(registers, 0),
                                                      "what it holds during a stall");
    }
  }

  /// The window of one lane's output at `clock`, whose oldest column came at the clock `first`. A ring stores each new
  /// column at the next place, so its network sees the columns rotated. That is harmless only for an exact network.
  [[nodiscard]] Selection selection_at(Frames& frames, int lane, int first, int clock) const {
    const Footprint& footprint = circuit_.footprint;
    const int columns = footprint.window().width;
    if (spec_.style.ring && (footprint.has_gaps() || spec_.style.precision.compare_bits > 0))
      throw Unproved("a ring needs a function that ignores the order of its inputs");
    const int turn = spec_.style.ring ? columns - (first - 1) % columns : 0;
    Selection selection{.network = promise_.network,
                        .exact = exact_,
                        .is_signed = spec_.is_signed,
                        .ignored = spec_.style.precision.ignored(width_) - dropped_,
                        .newest = clock - promise_.latency};
    for (int i = 0; i < footprint.size(); ++i) {
      const auto [value, when] =
          circuit_.source(lane, (footprint.column_of(i) + turn) % columns, footprint.row_of(i), clock);
      ensure(when >= first && when <= selection.newest, "a window lies within the clocks that are unrolled");
      const LogicWord word = frames.at(circuit_.values[value].bits, when);
      selection.inputs.emplace_back(word.begin() + dropped_, word.end());
    }
    return selection;
  }

  void prove_output(const ArchitectureProof& proof, const std::vector<BitWord>& state, int lane, int first) const {
    const int clock = first + circuit_.depth();
    Frames frames(design_, timeline_, first);
    for (const BitWord& word : state) frames.release(word, clock - promise_.latency);
    const LogicWord output = frames.at(circuit_.outputs[lane].bits, clock);
    Prover prover{design_, frames, answers_};
    LogicWord result = proof.prove_selection(prover, selection_at(frames, lane, first, clock));
    ensure(std::ssize(result) == width_ - dropped_, "an architecture's proof gives every bit that is kept");
    // The dropped bits are refilled with 100...
    if (dropped_ > 0) result.insert(result.begin(), true);
    result.insert(result.begin(), width_ - result.size(), false);
    if (spec_.switching) {
      const auto [value, when] = circuit_.centre(lane, clock);
      const LogicWord limit =
          spec_.switching.from_port
              ? frames.at(circuit_.threshold, clock - std::min(threshold_lag(spec_), promise_.latency))
              : word_of(spec_.switching.whole_threshold(), width_);
      result = switched(frames.at(circuit_.values[value].bits, when), result, limit);
    }
    prover.require_equal(output, result, "its last stage");
  }

  /// The centre if |result - centre| <= limit or if the centre may not be replaced, and otherwise the result.
  [[nodiscard]] LogicWord switched(const LogicWord& centre, const LogicWord& result, const LogicWord& limit) const {
    const auto inverted = [](LogicWord word) {
      for (Literal& bit : word) bit = ~bit;
      return word;
    };
    const auto minus = [&](const LogicWord& a, const LogicWord& b) { return sum(a, inverted(b), true); };
    const LogicWord key = as_key(centre, spec_.is_signed);
    const Literal above = at_least(as_key(result, spec_.is_signed), key);
    const LogicWord apart = mux(above, minus(result, centre), minus(centre, result));
    const LogicWord margin = word_of(spec_.switching.whole_margin(), width_);
    const std::optional<Replace> replace = spec_.switching.replacement.pixels;
    const Literal allowed = replace == Replace::bright     ? ~above
                            : replace == Replace::dark     ? above
                            : replace == Replace::extremes ? at_least(margin, key) | at_least(key, inverted(margin))
                                                           : Literal(true);
    return mux(at_least(limit, apart) | ~allowed, centre, result);
  }

  const Promised& circuit_;
  const GateDesign& design_;
  const Promise& promise_;
  const SelectionSpec& spec_;
  bool exact_;
  mutable Answers answers_;
  int width_;
  int dropped_;  ///< The low bits of each value that the circuit does not keep.
  Timeline timeline_;
};

}  // namespace

std::optional<Failure> prove_promise(const Promised& circuit, bool exact, const CheckParams& params) {
  bool of_control = true;
  try {
    const Induction induction(circuit, exact, params);
    induction.prove_control();
    of_control = false;
    if (const ArchitectureInfo* const arch = circuit.promise.spec.style.arch) {
      if (arch->proof == nullptr) return Failure{"its architecture has no proof"};
      induction.prove_data(*arch->proof);
      return std::nullopt;
    }
    // A file from an earlier release does not name its architecture. Any proof that succeeds is sound, so each is
    // tried.
    std::string reasons;
    for (const ArchitectureInfo* arch : architectures()) {
      try {
        if (arch->proof == nullptr) continue;
        induction.prove_data(*arch->proof);
        return std::nullopt;
      } catch (const Unproved& error) {
        reasons += fmt::format("{}as {}, {}", reasons.empty() ? "" : "; ", arch->name, error.what());
      }
    }
    return Failure{reasons};
  } catch (const Cancelled&) {
    throw;
  } catch (const LimitError& error) {
    return Failure{error.what(), of_control};
  }
}

}  // namespace axmed::check
