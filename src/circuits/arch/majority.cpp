/// The `majority` architecture: an exact network's vote is whether enough inputs are 1, and adders count those with
/// less logic than a large network. A count is at least k if, with k's lowest bit added, its carries are at least half
/// of that. So only carries go on, and the last sum of each weight is never made.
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
                                                    .variants = vote_variants};

}  // namespace axmed
