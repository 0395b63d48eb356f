/// Runs the study on one plane at a time, with the noise conditions shared among threads, and accumulates the scores.
#include "image/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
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
  own.add(other.own);
  exact.add(other.exact);
  return *this;
}

Likeness Scores::mean() const {
  const auto psnr = [&](double error_sum) { return -10 * std::log10(error_sum / images); };
  return {.ssim_vs_exact = ssim_vs_exact / images,
          .ssim_vs_clean = ssim_vs_clean / images,
          .psnr_vs_exact = psnr(error_vs_exact),
          .psnr_vs_clean = psnr(error_vs_clean),
          .defects_mended = own.defects.visible > 0 ? own.defects.mended / own.defects.visible : 1,
          .good_changed = own.looks().good_pixels_changed,
          .looks = own.looks(),
          .exact_looks = exact.looks()};
}

Network exact_filter_for(const Network& net) {
  const Reach reach = reach_of(net.footprint());
  const Window around{2 * std::max(reach.left, reach.right) + 1, 2 * std::max(reach.up, reach.down) + 1};
  const bool stands_in = net.footprint().is_off_centre() && net.rank() == (net.inputs() + 1) / 2 &&
                         around.width * around.height <= max_inputs;
  return stands_in ? generate_exact(around) : generate_exact(net.footprint(), net.rank());
}

FilterPair::FilterPair(const Network& net, const FilterParams& settings)
    : network(as_filter(net, settings.window)),
      params(settings),
      own(plane_filter(network, {.threshold = params.threshold})),
      exact(plane_filter(exact_filter_for(network))) {}

void FilterPair::prepare_for(const Plane& plane) {
  const std::pair<double, double> range{plane.black, plane.white};
  if ((!params.keep_bits && !params.compare_bits && !params.replacement.pixels) ||
      std::exchange(params.range, range) == range)
    return;
  params.depth = plane.depth();
  own = plane_filter(network, params);
}

Study::Study(std::vector<FilterPair> filters, std::vector<Condition> conditions, std::uint64_t seed, int planes,
             double gamma)
    : filters_(std::move(filters)),
      conditions_(std::move(conditions)),
      seed_(seed),
      sensor_(seed),
      planes_(planes),
      gamma_(gamma) {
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
  const Display display(clean, gamma_);
  Plane clean_room;
  const Plane& shown_clean = display(clean, clean_room);
  const Scene without_grain(shown_clean, shown_clean);
  std::mutex ranks_mutex;
  std::atomic<std::size_t> next = 0;
  in_parallel(threads_or_cores(0), 0, [&](std::size_t /*worker*/) {
    // These planes are kept from one condition to the next, so that their memory is reused.
    Plane noisy;
    Plane output;
    Plane exact;
    std::array<Plane, 3> rooms;
    for (std::size_t c = next++; c < conditions_.size(); c = next++) {
      const Condition& condition = conditions_[c];
      // The seed depends on the condition's level and kind, and not on its index, so the noise is the same whichever
      // other conditions were requested.
      const std::uint64_t seed = seed_ + 2 * std::llround(condition.level * 1e6) + static_cast<int>(condition.noise);
      std::optional<Scene> with_grain;
      if (condition.sigma > 0)
        with_grain.emplace(shown_clean, display(without_defects(clean, condition, seed), rooms[0]));
      const Scene& scene = with_grain ? *with_grain : without_grain;
      noisy = with_noise(clean, condition, seed, std::move(noisy));
      const Plane& shown_noisy = display(noisy, rooms[0]);
      const Plane* shown_exact = nullptr;
      Tally of_exact;
      for (std::size_t f = 0; f < filters_.size(); ++f) {
        if (interrupt != nullptr && *interrupt) throw Cancelled("the study was interrupted");
        const FilterPair& pair = filters_[f];
        output = filtered(pair.own, noisy, std::move(output));
        const Plane& shown = display(output, rooms[1]);
        // Consecutive networks with the same footprint and rank share the exact filter's output.
        if (f == 0 || pair.network.footprint() != filters_[f - 1].network.footprint() ||
            pair.network.rank() != filters_[f - 1].network.rank()) {
          exact = filtered(pair.exact, noisy, std::move(exact));
          shown_exact = &display(exact, rooms[2]);
          of_exact = scene.tally(shown_noisy, *shown_exact);
        }
        findings_[f].by_condition[c] += {.images = 1,
                                         .ssim_vs_exact = ssim(shown, *shown_exact),
                                         .ssim_vs_clean = ssim(shown, shown_clean),
                                         .error_vs_exact = mean_squared_error(shown, *shown_exact),
                                         .error_vs_clean = mean_squared_error(shown, shown_clean),
                                         .own = scene.tally(shown_noisy, shown),
                                         .exact = of_exact};
        // A switching filter does not aim for a rank, so its ranks are not counted.
        if (pair.params.threshold || pair.params.replacement) continue;
        const std::vector<std::uint64_t> ranks =
            ranks_seen(noisy, output, pair.network.footprint(), pair.network.rank());
        const std::lock_guard lock(ranks_mutex);
        std::ranges::transform(ranks, findings_[f].ranks, findings_[f].ranks.begin(), std::plus());
      }
    }
  });
}

}  // namespace axmed
