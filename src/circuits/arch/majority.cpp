/// The `majority` architecture. The vote of an exact network (see votes.cpp) is whether at least
/// `needed = n - rank + 1` of its n inputs are 1. Adders count the ones with less logic than a large network takes.
///
/// The full count is never built. Adding up the bits, plus the constant `needed % 2`, gives `(count + needed % 2) / 2`
/// carries that are 1. So count >= needed exactly when at least `(needed + 1) / 2` carries are 1. That is the same
/// question on fewer bits: only the carries go on, and the last sum bit of each weight is never used. The halving stops
/// when one bit is needed (an OR), or all bits are (an AND).
#include <fmt/format.h>

#include "circuits/adders.hpp"
#include "circuits/planes.hpp"

namespace axmed {
namespace {

Timed build_majority(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec) {
  const auto vote = std::make_shared<rtl::Module>(spec.name + "_vote", "");
  int needed = net.inputs() - net.rank() + 1;
  const std::string rule = fmt::format("Whether at least {} are 1.", needed);
  std::vector<Addend> bits = addends_of(vote->input("inputs", net.inputs()));
  for (int weight = 1; needed > 1 && needed < std::ssize(bits); weight *= 2, needed = (needed + 1) / 2) {
    add_column(*vote, weight, bits, needed % 2 == 1, AdderStyle::fast);
  }
  rtl::Value all = vote->bit(true);
  for (const Addend& addend : bits) all = all & addend.bit;
  vote->output("wins", needed == 1 ? any_of(*vote, bits) : all, rule);
  return build_votes(m, net, feed, spec, vote);
}

}  // namespace

extern const ArchitectureInfo majority_architecture{.name = "majority",
                                                    .options = "retime lookahead ring",
                                                    .needs_exact = true,
                                                    .check = check_votes,
                                                    .build = build_majority,
                                                    .variants = vote_variants,
                                                    .proof = AXMED_ROW(ArchitectureProof, votes_proof)};

}  // namespace axmed
