/// Runs the study on one plane at a time, with the noise conditions shared among threads, and accumulates the scores.
#include "image/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "network/graph.hpp"
#include "network/sliding.hpp"
#include "network/threshold.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

/// Makes a single-threaded filter for one channel of floats.
Filter plane_filter(const Network& net, FilterParams params = {}) {
  params.threads = 1;
  return {net, {SampleType::float32}, params};
}

}  // namespace

void check_fits(std::optional<double> threshold, const Plane& plane) {
  if (threshold && plane.whole) check_threshold(*threshold, plane.depth());
}

Scores& Scores::operator+=(const Scores& other) {
  images += other.images;
  ssim_vs_exact += other.ssim_vs_exact;
  ssim_vs_clean += other.ssim_vs_clean;
  error_vs_exact += other.error_vs_exact;
  error_vs_clean += other.error_vs_clean;
  defects = {defects.visible + other.defects.visible, defects.mended + other.defects.mended,
             defects.good + other.defects.good, defects.changed + other.defects.changed};
  return *this;
}

Likeness Scores::mean() const {
  const auto psnr = [&](double error_sum) { return -10 * std::log10(error_sum / images); };
  return {ssim_vs_exact / images,
          ssim_vs_clean / images,
          psnr(error_vs_exact),
          psnr(error_vs_clean),
          defects.visible > 0 ? defects.mended / defects.visible : 1,
          defects.changed / std::max(defects.good, 1.0)};
}

FilterPair::FilterPair(const Network& net, const FilterParams& settings)
    : network(as_filter(net, settings.window)),
      params(settings),
      own(plane_filter(network, {.threshold = params.threshold})),
      exact(plane_filter(generate_exact(network.footprint(), net.rank()))) {}

void FilterPair::prepare_for(const Plane& plane) {
  if ((!params.keep_bits && !params.compare_bits) || std::exchange(params.depth, plane.depth()) == plane.depth())
    return;
  own = plane_filter(network, params);
}

Study::Study(std::vector<FilterPair> filters, std::vector<Condition> conditions, std::uint64_t seed, int planes)
    : filters_(std::move(filters)), conditions_(std::move(conditions)), seed_(seed), sensor_(seed), planes_(planes) {
  for (const FilterPair& filter : filters_)
    findings_.push_back({std::vector<Scores>(conditions_.size()), std::vector<std::uint64_t>(filter.network.inputs())});
}

void Study::add(const Plane& clean, const std::atomic<bool>* interrupt) {
  if (std::min(clean.width, clean.height) < ssim_side) {
    throw InputError(fmt::format("SSIM needs at least {0}x{0} pixels, and the image has {1}x{2}", ssim_side,
                                 clean.width, clean.height));
  }
  for (FilterPair& pair : filters_) {
    pair.prepare_for(clean);
    check_fits(pair.params.threshold, clean);
  }
  // All pictures come from the same simulated sensor, but each Bayer plane has a separate pattern of defects.
  for (Condition& condition : conditions_) condition.sensor = sensor_ * planes_ + added_ % planes_;
  ++added_;
  seed_ = Random(seed_).next();
  std::mutex ranks_mutex;
  std::atomic<std::size_t> next = 0;
  in_parallel(threads_or_cores(0), 0, [&](std::size_t /*worker*/) {
    Plane noisy;
    Plane unhit;
    Plane output;
    Plane exact;
    for (std::size_t c = next++; c < conditions_.size(); c = next++) {
      Condition condition = conditions_[c];
      // The seed depends on the condition's level and kind, and not on its index, so the noise is the same whichever
      // other conditions were requested.
      const std::uint64_t seed = seed_ + 2 * std::llround(condition.level * 1e6) + static_cast<int>(condition.noise);
      noisy = with_noise(clean, condition, seed, std::move(noisy));
      // At level 0, the same seed gives the same Gaussian noise without the defects.
      condition.level = 0;
      if (condition.sigma > 0) unhit = with_noise(clean, condition, seed, std::move(unhit));
      for (std::size_t f = 0; f < filters_.size(); ++f) {
        if (interrupt != nullptr && *interrupt) throw Cancelled("the study was interrupted");
        const FilterPair& pair = filters_[f];
        output = filtered(pair.own, noisy, std::move(output));
        // Consecutive networks with the same footprint and rank share the exact filter's output.
        if (f == 0 || !interchangeable(pair.network, filters_[f - 1].network))
          exact = filtered(pair.exact, noisy, std::move(exact));
        findings_[f].by_condition[c] += {1,
                                         ssim(output, exact),
                                         ssim(output, clean),
                                         mean_squared_error(output, exact),
                                         mean_squared_error(output, clean),
                                         defects_of(clean, condition.sigma > 0 ? unhit : clean, noisy, output)};
        // A filter with a threshold does not aim for a rank, so its ranks are not counted.
        if (pair.params.threshold) continue;
        const std::vector<std::uint64_t> ranks =
            ranks_seen(noisy, output, pair.network.footprint(), pair.network.rank());
        const std::lock_guard lock(ranks_mutex);
        std::ranges::transform(ranks, findings_[f].ranks, findings_[f].ranks.begin(), std::plus());
      }
    }
  });
}

}  // namespace axmed
