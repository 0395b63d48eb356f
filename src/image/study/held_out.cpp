/// Scores a filter on the held-out tiles of a corpus: under each kind of noise that was asked for, and then in two
/// situations that no search has aimed at, a darker picture and heavier noise. It also picks the crops for the preview.
#include <cmath>
#include <numeric>

#include "axmed/words.hpp"
#include "image/study/corpus.hpp"
#include "image/study/preview.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

/// A small sample is scored several times, each time with new noise, so that a trial covers about this many pixels.
constexpr double least_pixels = 2e6;

/// One filter's weighted sums.
struct Sums {
  double error = 0;  ///< The mean squared error against the goal's reference.
  double ssim = 0;
  double error_vs_clean = 0;
  Tally tally;

  void add(const Sums& other, double weight) {
    error += weight * other.error;
    ssim += weight * other.ssim;
    error_vs_clean += weight * other.error_vs_clean;
    tally.add(other.tally, weight);
  }
};

/// One situation, and the results in it.
struct Situation {
  std::string name;
  std::vector<Condition> conditions;
  bool as_asked = false;  ///< Whether the situation is one of those that the user asked for.
  float exposure = 1;     ///< The factor on the clean pictures' brightness.

  Sums own;
  Sums exact;
  Comparison typical;
  Comparison worst;
};

double psnr_of(double error) { return -10 * std::log10(error); }

}  // namespace

/// Only pixels whose windows lie entirely within their tile are scored.
PictureScores Corpus::score(const Network& net, const Datapath& datapath) const {
  const Plane& like = held_out_[0][0];
  const Datapath scaled = datapath.for_depth(depth());
  FilterPair filters(net,
                     {.keep_bits = scaled.kept(), .threshold = scaled.threshold, .replacement = scaled.replacement});
  filters.prepare_for(like);
  // A centre pixel can pass straight to the output. `ports` models the circuit's input ports, which keep only the top
  // bits of a pixel that is wider.
  const Filter ports(Network(1, {}, 0), {SampleType::float32},
                     {.threads = 1, .keep_bits = scaled.width, .depth = depth()});
  const Display display(like, gamma_);
  const Reach margin = reach_of(footprint_);

  const auto run = [&](Situation& situation, Random random) {
    const std::vector<Condition>& conditions = situation.conditions;
    const auto add_pixels = [](double sum, const Tiles& tiles) {
      return sum + static_cast<double>(tiles.size() * tiles[0].values.size());
    };
    const double each_pass =
        std::accumulate(held_out_.begin(), held_out_.end(), 0.0, add_pixels) * static_cast<double>(conditions.size());
    const std::size_t passes = conditions.size() * (1 + static_cast<std::size_t>(least_pixels / each_pass));
    std::pair<double, double> most_harm{-HUGE_VAL, 0};
    std::array<Plane, 2> rooms;
    const auto judged = [&](const Plane& plane) { return inside(display(plane, rooms[0]), margin); };
    for (const Tiles& tiles : held_out_) {
      for (std::size_t t = 0; t < tiles.size(); ++t) {
        Plane clean = tiles[t];
        for (float& value : clean.values) value = clean.black + std::round((value - clean.black) * situation.exposure);
        std::optional<Scene> scene;
        for (std::size_t pass = 0; pass < passes; ++pass) {
          const Condition& condition = conditions[pass % conditions.size()];
          const std::uint64_t seed = random.next();
          if (!scene || std::ranges::any_of(conditions, [](const Condition& each) { return each.sigma > 0; }))
            scene.emplace(display(clean, rooms[0]), display(without_defects(clean, condition, seed), rooms[1]), margin);
          const Plane noisy = with_noise(clean, condition, seed);
          const Comparison seen{
              {},
              {scene->clean(), judged(noisy), judged(filtered(exact_, noisy)),
               judged(filtered(filters.own, scaled.width < depth() ? filtered(ports, noisy) : noisy))}};
          const Plane& wanted = seen.crops[reference_ == Reference::exact ? 2 : 0];
          const auto sums_of = [&](const Plane& output) {
            return Sums{.error = mean_squared_error(output, wanted),
                        .ssim = situation.as_asked ? ssim(output, wanted) : 0,
                        .error_vs_clean = mean_squared_error(output, scene->clean()),
                        .tally = scene->tally(seen.crops[1], output)};
          };
          const Sums exact = sums_of(seen.crops[2]);
          const Sums own = sums_of(seen.crops[3]);
          const double weight = 1 / static_cast<double>(held_out_.size() * tiles.size() * passes);
          situation.exact.add(exact, weight);
          situation.own.add(own, weight);
          // The worst crop has the most specks beyond the exact filter's, and then the most error in flat areas.
          const std::pair harm{own.tally.specks - exact.tally.specks, own.tally.flat_error - exact.tally.flat_error};
          if (harm > most_harm) std::tie(most_harm, situation.worst) = std::tie(harm, seen);
          // A picture's tiles are in the order of their texture.
          if (&tiles == held_out_.data() && t == tiles.size() / 2 && pass == 0) situation.typical = seen;
        }
      }
    }
  };

  std::vector<Situation> situations;
  Situation darker{.name = "quarter exposure", .exposure = 0.25};
  Situation noisier{.name = "twice the noise"};
  for (const std::vector<Condition>& conditions : kinds_) {
    situations.push_back({.name = spelling(conditions[0].noise), .conditions = conditions, .as_asked = true});
    for (const Condition& each : conditions) {
      darker.conditions.push_back(each);
      noisier.conditions.push_back({each.noise, std::min(2 * each.level, 0.99), 2 * each.sigma});
    }
  }
  situations.insert(situations.end(), {darker, noisier});
  in_parallel(situations.size(), 0, [&](std::size_t i) { run(situations[i], Random(seed_ + 2 + i)); });

  Sums own;
  Sums exact;
  PictureScores scores;
  std::vector<Comparison> rows{{"a typical crop", situations[0].typical.crops}};
  for (const Situation& each : situations) {
    const double weight = each.as_asked ? 1 / static_cast<double>(kinds_.size()) : 0;
    own.add(each.own, weight);
    exact.add(each.exact, weight);
    scores.trials.push_back({.name = each.name,
                             .psnr = psnr_of(each.own.error_vs_clean),
                             .exact_psnr = psnr_of(each.exact.error_vs_clean),
                             .looks = each.own.tally.looks(),
                             .exact_looks = each.exact.tally.looks()});
    rows.push_back({"the worst crop under " + each.name + (each.as_asked ? " noise" : ""), each.worst.crops});
  }
  std::tie(scores.psnr, scores.ssim, scores.looks) = std::tuple{psnr_of(own.error), own.ssim, own.tally.looks()};
  std::tie(scores.exact_psnr, scores.exact_ssim, scores.exact_looks) =
      std::tuple{psnr_of(exact.error), exact.ssim, exact.tally.looks()};
  scores.preview = preview_of(rows);
  return scores;
}

}  // namespace axmed
