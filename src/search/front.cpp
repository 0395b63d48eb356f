/// Finds Pareto fronts of error against cost. Once interchangeable networks are sorted by cost, a network is on the
/// front if its error is less than that of the last network kept.
#include "search/front.hpp"

#include <algorithm>
#include <tuple>

#include "network/graph.hpp"

namespace axmed {
namespace {

double error_of(const NamedDesign& named, FrontOf measure) {
  return measure == FrontOf::q ? named.design.quality.q : named.design.quality.distance();
}

}  // namespace

void sort_for_front(std::vector<NamedDesign>& designs, CostModel model, FrontOf measure) {
  std::ranges::stable_sort(designs, {}, [&](const NamedDesign& named) {
    const auto& [net, quality, cost] = named.design;
    const int window = net.sliding() != nullptr ? net.sliding()->window.width : 0;
    const std::string gaps = net.footprint().has_gaps() ? net.footprint().text() : "";
    return std::tuple{net.inputs(), window,   gaps, net.rank(), cost.in(model), error_of(named, measure),
                      quality.q,    cost.area};
  });
}

std::vector<NamedDesign> pareto_front(std::vector<NamedDesign> designs, CostModel model, FrontOf measure) {
  sort_for_front(designs, model, measure);
  std::vector<NamedDesign> front;
  for (NamedDesign& named : designs) {
    const bool rival = !front.empty() && interchangeable(front.back().design.network, named.design.network);
    if (!rival || error_of(named, measure) < error_of(front.back(), measure)) front.push_back(std::move(named));
  }
  return front;
}

}  // namespace axmed
