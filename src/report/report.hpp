/// The parts of html_report().
#pragma once

#include <string>
#include <vector>

#include "image/study/plane.hpp"
#include "search/front.hpp"

namespace axmed {

struct Photograph {
  std::string name;
  Plane plane;
};

/// Cost against Q, as SVG. Point i links to #network-i.
[[nodiscard]] std::string pareto_plot(const std::vector<NamedDesign>& designs, const std::vector<bool>& on_front,
                                      CostModel model);

/// The middle of a photograph, small enough to show for each network.
[[nodiscard]] Plane report_excerpt(const Plane& plane);
/// The excerpt with noise, after the exact filter, and after this network, as HTML.
[[nodiscard]] std::string comparison(const Network& net, const std::vector<Photograph>& excerpts);

}  // namespace axmed
