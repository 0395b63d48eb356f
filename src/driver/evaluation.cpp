#include <fmt/core.h>

#include <numeric>

#include "image/study/study.hpp"

namespace axmed {
namespace {

Evaluation evaluation_of(const NamedDesign& named, const std::vector<Condition>& conditions, const Findings& findings) {
  const RankDistribution& quality = named.design.quality;
  Evaluation evaluation{named.name, quality.q};
  Scores all;
  for (std::size_t c = 0; c < conditions.size(); ++c) {
    all += findings.by_condition[c];
    evaluation.by_noise.push_back({conditions[c].noise, conditions[c].level, findings.by_condition[c].mean()});
  }
  evaluation.likeness = all.mean();
  const auto pixels =
      static_cast<double>(std::accumulate(findings.ranks.begin(), findings.ranks.end(), std::uint64_t{0}));
  for (int rank = 1; rank <= quality.inputs; ++rank) {
    const double seen = static_cast<double>(findings.ranks.at(rank - 1)) / pixels;
    const double proved = quality.histogram.at(rank - 1);
    if (seen > 0 || proved > 0) evaluation.rank_errors.push_back({rank - quality.rank, seen, proved});
  }
  return evaluation;
}

}  // namespace

std::vector<Evaluation> evaluate_on_images(const std::vector<NamedDesign>& designs, const StudyParams& params) {
  const std::vector<Condition> conditions = conditions_of(params);
  std::vector<FilterPair> filters;
  for (const NamedDesign& named : designs) {
    try {
      filters.emplace_back(named.design.network, params.window, params.keep_bits, params.compare_bits);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", named.source, error.what()));
    }
  }
  Study study(std::move(filters), conditions, params.seed);
  for_each_plane(params.images, [&](const std::filesystem::path& name, const Plane& plane) {
    if (params.on_progress) params.on_progress(name.string());
    study.add(plane, params.interrupt);
  });
  std::vector<Evaluation> evaluations;
  evaluations.reserve(designs.size());
  for (std::size_t i = 0; i < designs.size(); ++i)
    evaluations.push_back(evaluation_of(designs[i], conditions, study.findings()[i]));
  return evaluations;
}

}  // namespace axmed
