/// The parts from which html_report() builds its page: the plots, the example pictures and the page itself.
#pragma once

#include <string>
#include <vector>

#include "image/study/plane.hpp"
#include "search/front.hpp"

namespace axmed {

/// An excerpt of one of the user's images, with the name to show in its caption.
struct Photograph {
  std::string name;
  Plane plane;
};

/// Returns an SVG plot of Q against cost. `designs` must be in the order of sort_for_front(), and on_front[i] says
/// whether design i is on the Pareto front. Point i links to the anchor #network-i.
[[nodiscard]] std::string pareto_plot(const std::vector<NamedDesign>& designs, const std::vector<bool>& on_front,
                                      CostModel model);

struct PlotPoint {
  std::string name;
  double cost = 0;
  double psnr = 0;
};
/// Returns an SVG plot of PSNR against cost, with `cost` as the label of the cost axis. A point is filled unless
/// another point has a higher PSNR at the same or a lower cost. Point i links to the anchor #network-i.
[[nodiscard]] std::string quality_plot(const std::vector<PlotPoint>& points, std::string_view cost);

/// Returns the page of html_report(), with extra HTML after the first plot. `more`, if not empty, is called with the
/// networks in their order on the page, and returns that HTML.
[[nodiscard]] std::string report_page(const std::vector<NamedDesign>& designs, CostModel model,
                                      const std::vector<Pictures>& images,
                                      const std::function<std::string(const std::vector<NamedDesign>&)>& more);

/// Returns an HTML table of the specks, the flat PSNR and the good pixels changed, with a row for each network.
[[nodiscard]] std::string looks_table(const std::vector<Evaluation>& scores);

/// Returns the middle of a photograph, cropped small enough to be shown for every network.
[[nodiscard]] Plane report_excerpt(const Plane& plane);
/// Returns HTML that shows three pictures for each excerpt: with noise, after the exact filter, and after `net`. If the
/// network cannot be used as an image filter, the HTML is a note instead.
[[nodiscard]] std::string comparison(const Network& net, const std::vector<Photograph>& excerpts);

}  // namespace axmed
