#include "image/metrics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace axmed {
namespace {

/// The local means of a, b, a^2 + b^2 and ab are all that SSIM needs.
using Moments = std::array<double, 4>;

/// The weighted sum of the moments that `at` gives for 0 to ssim_side-1.
template <class At>
Moments blur(const std::array<double, ssim_side>& weights, At at) {
  Moments sum{};
  for (int k = 0; k < ssim_side; ++k) {
    const Moments& moments = at(k);
    for (std::size_t m = 0; m < sum.size(); ++m) sum[m] += weights[k] * moments[m];
  }
  return sum;
}

}  // namespace

double ssim(const Plane& a, const Plane& b) {
  if (a.values == b.values) return 1;
  std::array<double, ssim_side> weights{};
  for (int k = 0, offset = -ssim_side / 2; k < ssim_side; ++k, ++offset)
    weights[k] = std::exp(-offset * offset / (2 * 1.5 * 1.5));
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  const double range = static_cast<double>(a.white) - a.black;
  const double c1 = 0.01 * 0.01 * range * range;
  const double c2 = 0.03 * 0.03 * range * range;

  const int width = a.width - ssim_side + 1;
  std::vector<Moments> row(a.width);
  std::vector<std::vector<Moments>> recent(ssim_side, std::vector<Moments>(width));  // Blurred across, oldest first.
  double sum = 0;
  for (int y = 0; y < a.height; ++y) {
    for (int x = 0; x < a.width; ++x) {
      const double p = a.at(x, y);
      const double q = b.at(x, y);
      row[x] = {p, q, p * p + q * q, p * q};
    }
    std::rotate(recent.begin(), recent.begin() + 1, recent.end());
    for (int x = 0; x < width; ++x)
      recent.back()[x] = blur(weights, [&](int k) -> const Moments& { return row[x + k]; });
    for (int x = 0; x < width && y >= ssim_side - 1; ++x) {
      const auto [p, q, squares, product] = blur(weights, [&](int k) -> const Moments& { return recent[k][x]; });
      const double squared_means = p * p + q * q;
      sum += (2 * p * q + c1) * (2 * (product - p * q) + c2) / ((squared_means + c1) * (squares - squared_means + c2));
    }
  }
  return sum / width / (a.height - ssim_side + 1);
}

double mean_squared_error(const Plane& a, const Plane& b) {
  const double range = static_cast<double>(a.white) - a.black;
  double sum = 0;
  for (std::size_t i = 0; i < a.values.size(); ++i) {
    const double difference = static_cast<double>(a.values[i]) - b.values[i];
    sum += difference * difference;
  }
  return sum / (range * range) / static_cast<double>(a.values.size());
}

}  // namespace axmed
