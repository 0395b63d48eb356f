/// The `bitplane` architecture: each vote is the network itself on single bits, with AND for the minimum and OR for the
/// maximum. The circuit computes exactly the network's function, so the network's proof holds for the circuit too.
/// votes.cpp explains why.
#include <fmt/format.h>

#include "circuits/planes.hpp"
#include "network/footprint.hpp"

namespace axmed {
namespace {

/// The operations with which evaluate() builds a network on single bits.
struct Gates {
  using Value = rtl::Value;
  rtl::Module& m;
  int made = 0;  ///< The number of nodes so far, for the names of wires.

  std::pair<Value, Value> min_max(Value a, Value b) {
    const int node = made++;
    return {m.wire(fmt::format("min_{}", node), a & b), m.wire(fmt::format("max_{}", node), a | b)};
  }
};

Timed build_bitplane(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec) {
  const Footprint footprint = net.footprint();
  const auto vote = std::make_shared<rtl::Module>(spec.name + "_vote", "");
  const rtl::Value plane = vote->input("inputs", net.inputs(), "Column by column, from the top left.");
  std::vector<rtl::Value> inputs(net.inputs());
  for (int x = 0, bit = 0; x < footprint.window().width; ++x) {
    for (const int row : rows_in(footprint, x)) inputs[footprint.input_at(x, row)] = plane[bit++];
  }
  vote->section("The network, on single bits");
  Gates gates{*vote};
  vote->output("wins", evaluate(net.unrolled().pruned(), gates, std::span<const rtl::Value>(inputs)));
  return build_votes(m, net, feed, spec, vote);
}

}  // namespace

extern const ArchitectureInfo bitplane_architecture{.name = "bitplane",
                                                    .options = "retime lookahead ring",
                                                    .check = check_votes,
                                                    .build = build_bitplane,
                                                    .variants = vote_variants,
                                                    .proof = AXMED_ROW(ArchitectureProof, votes_proof)};

}  // namespace axmed
