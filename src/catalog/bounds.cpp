/// Looks up the lower bounds in catalog/bounds.tsv. tools/prove_bounds.py writes a line there only for a claim whose
/// certificate has passed the check.
#include <cmath>
#include <sstream>

#include "axmed/optimal.hpp"
#include "catalog/files.hpp"
#include "network/pair_list.hpp"

namespace axmed {
namespace {

std::vector<LowerBound> read_bounds() {
  std::istringstream text{std::string(file_text("bounds"))};
  std::vector<LowerBound> bounds;
  std::string fan_out;
  std::string distance;
  std::string q;
  std::getline(text, q);  // The heading.
  for (LowerBound bound; text >> bound.inputs >> bound.rank >> fan_out >> bound.comparators >> distance >> q;
       bound = {}) {
    bound.fan_out = fan_out == "yes";
    if (distance != "any") bound.distance = std::stoi(distance);
    if (q != "any") bound.q = Fraction{std::stoll(q), std::stoll(q.substr(q.find('/') + 1))};
    bounds.push_back(bound);
  }
  return bounds;
}

/// Returns what the bounds prove about a design, among networks with or without fan-out.
Optimality optimality_among(bool fan_out, const Design& design) {
  static const std::vector<LowerBound> bounds = read_bounds();
  const auto& [net, quality, cost] = design;
  Optimality optimality{.fan_out = fan_out};
  for (const LowerBound& bound : bounds) {
    if (bound.inputs != net.inputs() || bound.rank != net.rank() || (fan_out && !bound.fan_out)) continue;
    optimality.least_q |= bound.q && !bound.distance && bound.comparators >= cost.cas &&
                          bound.q->numerator >= std::llround(quality.q * static_cast<double>(bound.q->denominator)) &&
                          !quality.exact();
    optimality.fewest_comparators |=
        !bound.q && bound.distance >= quality.distance() && bound.comparators >= cost.cas - 1;
  }
  return optimality;
}

}  // namespace

Optimality optimality_of(const Design& design) {
  if (design.network.sliding() != nullptr || design.quality.estimate) return {};
  const Optimality among_all = optimality_among(true, design);
  if (first_fan_out(design.network.pruned())) return among_all;
  // The wider model is named unless the narrower one has a claim more.
  const Optimality narrower = optimality_among(false, design);
  const bool same =
      narrower.least_q == among_all.least_q && narrower.fewest_comparators == among_all.fewest_comparators;
  return same ? among_all : narrower;
}

}  // namespace axmed
