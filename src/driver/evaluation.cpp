/// Scores networks on the user's images under noise, for `evaluate` and for the picture-quality plots of `report`.
#include <fmt/format.h>

#include <numeric>

#include "image/study/study.hpp"
#include "report/report.hpp"
#include "synthesis/device.hpp"

namespace axmed {
namespace {

/// Summarises the findings for one network: the mean scores for each noise condition and overall, and the observed
/// frequency of each rank error beside its proved probability.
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
  for (int rank = 1; pixels > 0 && rank <= quality.inputs; ++rank) {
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
      filters.emplace_back(named.design.network, FilterParams{.window = params.window,
                                                              .keep_bits = params.keep_bits,
                                                              .compare_bits = params.compare_bits,
                                                              .threshold = params.threshold,
                                                              .replacement = params.replacement});
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", named.source, error.what()));
    }
  }
  Study study(std::move(filters), conditions, params.seed, planes_in(raw_of(params)), gamma_of(params));
  for_each_plane(params.images, raw_of(params), [&](const std::filesystem::path& name, const Plane& plane) {
    if (params.on_progress) params.on_progress(name.string());
    study.add(plane, params.interrupt);
  });
  std::vector<Evaluation> evaluations;
  evaluations.reserve(designs.size());
  for (std::size_t i = 0; i < designs.size(); ++i)
    evaluations.push_back(evaluation_of(designs[i], conditions, study.findings()[i]));
  return evaluations;
}

std::string html_quality_report(const Collection& networks, const Target& target, bool with_energy) {
  const Goal costs = networks.pricing.goal();
  return report_page(networks.designs, costs.model, target.data.images, [&](const std::vector<NamedDesign>& designs) {
    StudyParams data = target.data;
    data.interrupt = target.interrupt;
    const std::vector<Evaluation> scores = evaluate_on_images(designs, data);
    std::vector<PlotPoint> areas;
    std::vector<PlotPoint> energies;
    for (std::size_t i = 0; i < designs.size(); ++i) {
      const Design& design = designs[i].design;
      areas.push_back({designs[i].name, design.cost.area, scores[i].likeness.psnr_vs_clean});
      if (!with_energy) continue;
      energies.emplace_back(areas.back()).cost =
          design.cost.cas == 0 ? 0 : synthesize(design.network, target, {.pipeline = costs.pipeline}).energy_pj;
    }
    return fmt::format(
               "<h2>Picture quality</h2>\n<p>PSNR against the clean image, measured on {}. A network that was trained "
               "on them will do less well on others. {}</p>\n",
               data_of(target), with_energy ? generic_cells_warning(target) + energy_note(target) : "") +
           quality_plot(areas, "area, by the model") +
           (with_energy ? quality_plot(energies, "energy, pJ a pixel") : "") + looks_table(scores);
  });
}

}  // namespace axmed
