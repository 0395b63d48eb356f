/// Proves that a network is a clamp: that its output is the centre pixel, limited to the range from the k-th smallest
/// to the k-th largest of the neighbours.
///
/// Every min/max network is monotone, so its output is max(low, min(centre, high)), where low is the output with the
/// centre at minus infinity, and high is the output with the centre at plus infinity. These two cofactors are networks
/// on the neighbours alone. The network is a clamp if and only if low is exactly the k-th smallest neighbour and high
/// exactly the k-th largest, which analyze() can decide.
#include <algorithm>
#include <numeric>

#include "analysis/counts.hpp"
#include "network/footprint.hpp"
#include "network/graph.hpp"

namespace axmed {
namespace {

/// Copies a network with one input fixed at infinity. A node that reads infinity needs no comparison, and is left out.
struct Cofactor : NetworkBuilder {
  static constexpr Signal infinity = -1;  ///< Lower than every real signal, so std::max picks the other source.
  bool is_plus = false;                   ///< Whether `infinity` stands for plus infinity rather than minus infinity.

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
  // A clamp's output has a rank from k + 1 to n - k among the n inputs, so the worst-case distances determine k.
  const int k = quality.rank - quality.d_left - 1;
  if (!centre || quality.estimate || k < 1 || quality.rank + quality.d_right != net.inputs() - k) return std::nullopt;
  // With the largest k that range is a single rank, so the network is the exact median.
  if (2 * k == neighbours) return k;
  // On a binary input with k + 1 ones, a clamp gives 1 exactly when the centre is one of the ones. There are
  // C(neighbours, k) such inputs. This cheap test rules out nearly every network that is not a clamp.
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
