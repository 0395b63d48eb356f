/// The scatter plots of the HTML report, as inline SVG: Q (the mean squared rank error) against cost, and PSNR against
/// cost. Q spans many decades, so its axis is logarithmic. Exact networks have Q = 0, and are drawn in a separate row
/// below that axis.
#include <algorithm>
#include <cmath>

#include "axmed/words.hpp"
#include "codegen/unit.hpp"
#include "network/graph.hpp"
#include "report/report.hpp"

namespace axmed {
namespace {

/// The edges of the plot area, in SVG units with y pointing down. The logarithmic axis ends at `bottom`. `exact_row` is
/// the y of the row of exact networks, and also the lower edge of the PSNR plot.
constexpr double left = 64;
constexpr double right = 620;
constexpr double top = 14;
constexpr double bottom = 280;
constexpr double exact_row = 310;

/// Returns the smallest tick spacing that divides `range` into at most 6 steps and is 1, 2 or 5 times a power of ten.
double tick_step(double range) {
  const double power = std::pow(10, std::floor(std::log10(range / 6)));
  for (const double factor : {1, 2, 5}) {
    if (range / (factor * power) <= 6) return factor * power;
  }
  return 10 * power;
}

/// Draws the vertical grid lines and their labels, for the costs 0, step, ..., ticks * step.
void cost_axis(Code& svg, double step, int ticks) {
  for (int i = 0; i <= ticks; ++i) {
    svg.line(R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:g}</text>)",
             left + (right - left) * (i * step) / (ticks * step), top, exact_row, exact_row + 22, i * step);
  }
}

/// Draws a horizontal grid line at `y`, with its label on the left.
void level(Code& svg, double y, const std::string& label) {
  svg.line(R"(<path class="grid" d="M{} {:.1f}H{}"/><text x="{}" y="{:.1f}" text-anchor="end">{}</text>)", left, y,
           right, left - 6, y + 4, label);
}

/// Draws the point of network `i`, as a link to that network's section with `name` as the tooltip. The point is filled
/// if `best` is true, and otherwise hollow.
void point(Code& svg, std::size_t i, double x, double y, bool best, const std::string& name) {
  svg.line(R"(<a href="#network-{}"><circle class="{}" cx="{:.1f}" cy="{:.1f}" r="4"><title>{}</title></circle></a>)",
           i, best ? "best" : "beaten", x, y, xml_escaped(name));
}

}  // namespace

std::string pareto_plot(const std::vector<NamedDesign>& designs, const std::vector<bool>& on_front, CostModel model) {
  // The axes cover at least the costs from 0 to 6, and Q from 10^-1 to 10^0. `lowest` and `highest` are exponents of
  // 10.
  double dearest = 6;
  int lowest = -1;
  int highest = 0;
  for (const NamedDesign& named : designs) {
    dearest = std::max(dearest, named.design.cost.in(model));
    if (named.design.quality.exact()) continue;
    lowest = std::min(lowest, static_cast<int>(std::floor(std::log10(named.design.quality.q))));
    highest = std::max(highest, static_cast<int>(std::ceil(std::log10(named.design.quality.q))));
  }
  const double step = tick_step(dearest);
  const auto ticks = static_cast<int>(std::ceil(dearest / step));
  const auto x_of = [&](double cost) { return left + (right - left) * cost / (ticks * step); };
  const auto y_of = [&](double decade) { return bottom - (bottom - top) * (decade - lowest) / (highest - lowest); };
  const auto place = [&](const Design& design) {
    return std::pair{x_of(design.cost.in(model)),
                     design.quality.exact() ? exact_row : y_of(std::log10(design.quality.q))};
  };

  Code svg;
  svg.line(R"(<svg class="plot" viewBox="0 0 650 370" role="img" aria-label="Cost against Q">)");
  for (int decade = highest; decade >= lowest; decade -= 1 + (highest - lowest) / 10)
    level(svg, y_of(decade), fmt::format("{:g}", std::pow(10.0, decade)));
  level(svg, exact_row, "exact");
  cost_axis(svg, step, ticks);
  svg.line(R"svg(<text x="{}" y="360" text-anchor="middle">cost ({})</text><text x="4" y="{}">Q</text>)svg",
           (left + right) / 2, spelling(model), (top + bottom) / 2 + 18);

  // Draw the Pareto front as a staircase. Only networks with the same inputs, footprint and rank are joined.
  const Design* before = nullptr;
  for (std::size_t i = 0; i < designs.size(); ++i) {
    if (!on_front[i]) continue;
    const Design& design = designs[i].design;
    if (before != nullptr && interchangeable(before->network, design.network)) {
      svg.line(R"(<path class="front" d="M{:.1f} {:.1f}H{:.1f}V{:.1f}"/>)", place(*before).first, place(*before).second,
               place(design).first, place(design).second);
    }
    before = &design;
  }
  for (std::size_t i = 0; i < designs.size(); ++i) {
    const auto [x, y] = place(designs[i].design);
    point(svg, i, x, y, on_front[i], designs[i].name);
  }
  svg.line("</svg>");
  return svg.take();
}

std::string quality_plot(const std::vector<PlotPoint>& points, std::string_view cost) {
  constexpr double perfect = 99;  // In dB. A higher PSNR, such as the infinite PSNR of no error, is drawn here.
  const auto shown = [&](const PlotPoint& one) { return std::min(one.psnr, perfect); };
  const double dearest = std::max(std::ranges::max(points, {}, &PlotPoint::cost).cost, 1e-3);
  const double step = tick_step(dearest);
  const auto ticks = static_cast<int>(std::ceil(dearest / step));
  const auto [worst, best] = std::ranges::minmax(points, {}, shown);
  // `rise` is the spacing of the horizontal grid lines in dB. `lowest` and `highest` count multiples of `rise`.
  const double rise = tick_step(std::max(shown(best) - shown(worst), 1.0));
  const auto lowest = static_cast<int>(std::floor(shown(worst) / rise));
  const auto highest = static_cast<int>(std::floor(shown(best) / rise)) + 1;
  const auto y_of = [&](double psnr) {
    return exact_row - (exact_row - top) * (psnr / rise - lowest) / (highest - lowest);
  };
  Code svg;
  svg.line(R"(<svg class="plot" viewBox="0 0 650 370" role="img" aria-label="PSNR against {}">)", cost);
  for (int i = lowest; i <= highest; ++i) level(svg, y_of(i * rise), fmt::format("{:g} dB", i * rise));
  cost_axis(svg, step, ticks);
  svg.line(R"(<text x="{}" y="360" text-anchor="middle">{}</text>)", (left + right) / 2, cost);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const PlotPoint& own = points[i];
    const bool beaten = std::ranges::any_of(
        points, [&](const PlotPoint& other) { return other.cost <= own.cost && other.psnr > own.psnr; });
    point(svg, i, left + (right - left) * own.cost / (ticks * step), y_of(shown(own)), !beaten,
          fmt::format("{}: {:.2f} dB, {:.4g}", own.name, own.psnr, own.cost));
  }
  svg.line("</svg>");
  return svg.take();
}

}  // namespace axmed
