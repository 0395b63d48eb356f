/// Corrects and ranks the forecasts. A forecast is multiplied by the weighted geometric mean of measured / forecast
/// over all measured candidates, in which similar candidates weigh the most. The most similar measured candidate sets
/// the uncertainty that remains.
#include "synthesis/contest.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace axmed {
namespace {

/// What a measurement of one candidate says about another candidate.
struct Similarity {
  double weight;        ///< The measurement's weight in correcting the forecast.
  double size_doubt;    ///< The share by which the size may still be below the corrected forecast.
  double period_doubt;  ///< The same share for the period.
};

/// The four degrees of similarity: 0 is unrelated, 1 is the same architecture, 2 is the same style apart from the
/// pipeline depth, and 3 is the same style and depth. Each doubt is about twice the spread that is left after a
/// correction by such a measurement.
constexpr std::array<Similarity, 4> similarities{
    {{1, 0.15, 0.2}, {10, 0.09, 0.13}, {30, 0.06, 0.1}, {200, 0.03, 0.07}}};

/// Synthesis seldom confirms a gain of less than this share.
constexpr double least_gain = 0.01;
/// Penalises a candidate that is likely to miss the clock. Candidates are tried in ascending order of size * max(likely
/// period / clock period, 1) ^ lateness_power.
constexpr double lateness_power = 3;

/// Returns the degree of similarity of two styles, as an index into `similarities`.
std::size_t similarity_of(Style a, const Style& b) {
  if (a == b) return 3;
  a.pipeline = b.pipeline;
  a.half_level = b.half_level;
  return a == b ? 2 : a.arch == b.arch ? 1 : 0;
}

}  // namespace

Contest::Outlook Contest::outlook(std::size_t index) const {
  const Candidate& own = candidates_[index];
  Forecast logs;  // Weighted sums of log(measured / forecast).
  double weights = 0;
  std::size_t nearest = 0;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const std::optional<Forecast>& measured = entries_[i].measured;
    if (!measured) continue;
    const std::size_t similarity = similarity_of(own.spec.selection.style, candidates_[i].spec.selection.style);
    const double weight = similarities[similarity].weight;
    nearest = std::max(nearest, similarity);
    weights += weight;
    logs.size += weight * std::log((measured->size + 1) / (candidates_[i].forecast.size + 1));
    logs.period += weight * std::log(measured->period / candidates_[i].forecast.period);
  }
  weights = std::max(weights, 1.0);
  const Forecast likely{own.forecast.size * std::exp(logs.size / weights),
                        own.forecast.period * std::exp(logs.period / weights)};
  return {likely,
          {likely.size * (1 - doubt_ * similarities[nearest].size_doubt),
           likely.period * (1 - similarities[nearest].period_doubt)}};
}

std::vector<std::size_t> Contest::contenders(bool exact_only) const {
  double to_beat = HUGE_VAL;  // The total size that would be a gain over the best circuit that meets the clock.
  double fastest = HUGE_VAL;
  // The smallest forecast size of a candidate that did not fit the device. Nothing as large is tried.
  double least_misfit = HUGE_VAL;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const std::optional<Forecast>& measured = entries_[i].measured;
    if (entries_[i].tried && !measured) least_misfit = std::min(least_misfit, candidates_[i].forecast.size);
    if (!measured || !candidates_[i].competes(exact_only)) continue;
    fastest = std::min(fastest, measured->period);
    if (measured->period <= period_)
      to_beat = std::min(to_beat, measured->size * (1 - least_gain) + candidates_[i].memory_size);
  }
  std::multimap<double, std::size_t> small;
  std::multimap<double, std::size_t> fast;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (entries_[i].tried || !candidates_[i].competes(exact_only) || candidates_[i].forecast.size >= least_misfit)
      continue;
    const auto [likely, at_best] = outlook(i);
    const double memory = candidates_[i].memory_size;
    if (at_best.period <= period_ && at_best.size + memory < to_beat) {
      small.emplace(memory + likely.size * std::pow(std::max(likely.period / period_, 1.0), lateness_power), i);
    } else if (fastest > period_ && at_best.period < fastest) {
      fast.emplace(likely.period, i);
    }
  }
  std::vector<std::size_t> order;
  for (const auto& [promise, index] : small.empty() ? fast : small) order.push_back(index);
  return order;
}

}  // namespace axmed
