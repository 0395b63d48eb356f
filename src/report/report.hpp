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

struct PlotPoint {
  std::string name;
  double cost = 0;
  double psnr = 0;
};
/// PSNR against a cost. Point i links to #network-i.
[[nodiscard]] std::string quality_plot(const std::vector<PlotPoint>& points, std::string_view cost);

/// html_report(), with what `more` gives for the networks, in their order on the page, after the first plot.
[[nodiscard]] std::string report_page(const std::vector<NamedDesign>& designs, CostModel model,
                                      const std::vector<Pictures>& images,
                                      const std::function<std::string(const std::vector<NamedDesign>&)>& more);

/// The middle of a photograph, small enough to show for each network.
[[nodiscard]] Plane report_excerpt(const Plane& plane);
/// The excerpt with noise, after the exact filter, and after this network, as HTML.
[[nodiscard]] std::string comparison(const Network& net, const std::vector<Photograph>& excerpts);

}  // namespace axmed
