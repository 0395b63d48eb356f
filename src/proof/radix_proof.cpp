/// The proof for the architecture radix, which counts inputs for each bit of its output.
///
/// Let `needed` be the number of inputs that must be at least a threshold for the output to be (see planes.hpp), and
/// let `above` be the number of inputs whose top bits exceed the prefix. A stage's counter has k bits, and starts at
/// 2^k - needed + above. It adds the inputs whose top bits equal the prefix followed by a 1. So it overflows exactly
/// when this bit of the output is 1. If it does not overflow, the inputs that it added are above the new prefix too,
/// and its sum is the next stage's start. If it does overflow, the next stage has the same start as this one.
#include "proof/planes.hpp"

namespace axmed::check {
namespace {

LogicWord prove_counts(Prover& prover, const Selection& selection) {
  if (!selection.exact) throw Unproved("it can only stand for an exact network");
  constexpr std::size_t widest_counter = 15;
  Planes planes(prover, selection, "overflow");
  LogicWord counted;     // The start and the ones of the stage before.
  LogicWord next_start;  // What this stage must start from, as a function of those.
  while (planes.bit() >= 0) {
    const Planes::Stage& stage = planes.stage();
    const LogicWord start = planes.port(stage, "start");
    const LogicWord ones = planes.port(stage, "ones", planes.order().size());
    const bool starts_right =
        counted.empty() ? start.size() <= widest_counter && planes.needed() <= 1 << start.size() &&
                              start == word_of((1 << start.size()) - planes.needed(), start.size())
                        : start.size() == next_start.size() && prover.never_for(differ(start, next_start), counted);
    const LogicWord threshold = planes.threshold({true});
    for (std::size_t k = 0; k < ones.size(); ++k) {
      prover.require_equal({ones[k]}, {~differ(planes.top_bits(planes.order()[k], threshold.size()), threshold)},
                           "what " + stage.instance + " counts");
    }
    counted = start;
    counted.insert(counted.end(), ones.begin(), ones.end());
    const LogicWord total = count_ones(start, ones);
    const LogicWord carries(total.begin() + std::ssize(start), total.end());
    const Literal overflows = differ(carries, LogicWord(carries.size()));
    if (!starts_right || !prover.never_for(overflows ^ stage.result, counted))
      throw Unproved(stage.instance + " was not shown to count rightly");
    next_start = mux(overflows, start, {total.begin(), total.begin() + std::ssize(start)});
    prover.release({stage.result});
    planes.append({stage.result});
  }
  return planes.output();
}

}  // namespace
}  // namespace axmed::check

namespace axmed {
extern const ArchitectureProof radix_proof{.prove_selection = check::prove_counts};
}
