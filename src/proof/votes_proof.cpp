/// The proof for a circuit that takes a vote for each bit of its output: the architectures bitplane and majority.
///
/// Two things are proved of each vote. First, each of the vote's inputs says whether one input of the window is at
/// least the threshold (see planes.hpp). Second, the vote's result is the network on those single bits; or else, for an
/// exact network, the result says whether enough of the bits are 1.
#include "network/graph.hpp"
#include "proof/planes.hpp"

namespace axmed::check {
namespace {

/// Returns the stage's result, which is proved to say whether the output is at least the prefix followed by `digit`.
Literal prove_vote(Prover& prover, const Selection& selection, const Planes& planes, const Planes::Stage& stage,
                   const LogicWord& digit) {
  const Network& net = selection.network;
  const std::vector<char> used = used_signals(net);
  const LogicWord threshold = planes.threshold(digit);
  const LogicWord voters = planes.port(stage, "inputs", planes.order().size());
  LogicWord by_input(voters.size());
  for (std::size_t k = 0; k < voters.size(); ++k) {
    const int input = planes.order()[k];
    by_input[input] = voters[k];
    if (!used[input]) continue;
    prover.require_equal({voters[k]}, {at_least(planes.top_bits(input, threshold.size()), threshold)},
                         "what " + stage.instance + " votes on");
  }
  // A vote that is the network itself has the very same gates, and so the same literal.
  if (evaluate(net, prover.frames.logic, std::span<const Literal>(by_input)) != stage.result) {
    const LogicWord ones = count_ones({}, voters);
    const Literal enough = at_least(ones, word_of(planes.needed(), ones.size()));
    if (!selection.exact || !prover.never_for(enough ^ stage.result, voters))
      throw Unproved(stage.instance + " was not shown to be its network on single bits");
  }
  prover.release({stage.result});
  return stage.result;
}

LogicWord prove_votes(Prover& prover, const Selection& selection) {
  Planes planes(prover, selection, "wins");
  while (planes.bit() >= 0) {
    if (!planes.has_stage(2)) {
      planes.append({prove_vote(prover, selection, planes, planes.stage(), {true})});
      continue;
    }
    // With lookahead, three votes decide two bits at once: whether those bits are at least 1, at least 2, and 3.
    if (planes.bit() == 0) throw Unproved("its last bit has three votes");
    LogicWord votes;
    for (const int digit : {1, 2, 3})
      votes.push_back(prove_vote(prover, selection, planes, planes.stage(digit), word_of(digit, 2)));
    // The thresholds rise, so a vote is 1 only if the vote before it is 1.
    for (const int i : {0, 1}) prover.given = prover.given & (votes[i] | ~votes[i + 1]);
    planes.append({mux(votes[1], votes[2], votes[0]), votes[1]});
  }
  return planes.output();
}

}  // namespace
}  // namespace axmed::check

namespace axmed {
extern const ArchitectureProof votes_proof{.prove_selection = check::prove_votes};
}
