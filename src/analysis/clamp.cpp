/// A network is monotone, so it is its centre held between what it gives with the centre at minus infinity, and with it
/// at plus infinity. Those two are networks on the neighbours alone, and it is a clamp just if both are exact.
#include <algorithm>
#include <numeric>

#include "analysis/counts.hpp"
#include "network/footprint.hpp"
#include "network/graph.hpp"

namespace axmed {
namespace {

/// Signals, of which one stands for infinity.
struct Cofactor : NetworkBuilder {
  static constexpr Signal infinity = -1;
  bool is_plus = false;

  std::pair<Signal, Signal> min_max(Signal a, Signal b) {
    if (a == infinity || b == infinity)
      return is_plus ? std::pair{std::max(a, b), infinity} : std::pair{infinity, std::max(a, b)};
    return NetworkBuilder::min_max(a, b);
  }
};

}  // namespace

std::optional<int> clamp_of(const Network& net, const RankDistribution& quality, const AnalysisParams& params) {
  const std::optional<int> centre = centre_of(net.footprint());
  const int neighbours = net.inputs() - 1;
  const int k = quality.rank - quality.d_left - 1;
  if (!centre || quality.estimate || k < 1 || quality.rank + quality.d_right != net.inputs() - k) return std::nullopt;
  if (2 * k == neighbours) return k;
  // With k + 1 ones, a clamp gives 1 just if the centre is among them. That rules out nearly all others at once.
  if (quality.ones[k + 1] != binomials(neighbours)[k]) return std::nullopt;
  std::vector<Signal> inputs(neighbours);
  std::iota(inputs.begin(), inputs.end(), 0);
  inputs.insert(inputs.begin() + *centre, Cofactor::infinity);
  for (const bool is_plus : {false, true}) {
    Cofactor cofactor{{neighbours}, is_plus};
    const Signal output = evaluate(net, cofactor, std::span<const Signal>(inputs));
    if (output == Cofactor::infinity ||
        !analyze(Network(neighbours, std::move(cofactor.nodes), output, is_plus ? neighbours + 1 - k : k), params)
             .exact())
      return std::nullopt;
  }
  return k;
}

std::string clamp_guarantee(int k) {
  const std::string nth = k == 1 ? ""
                                 : std::to_string(k) + (k / 10 == 1 || k % 10 > 3 || k % 10 == 0 ? "th "
                                                        : k % 10 == 1                            ? "st "
                                                        : k % 10 == 2                            ? "nd "
                                                                                                 : "rd ");
  return "For every input, the output is the centre, held between the " + nth + "smallest and the " + nth +
         "largest of its neighbours.";
}

}  // namespace axmed
