#include "image/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "image/study/metrics.hpp"
#include "network/sliding.hpp"
#include "support/random.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

Filter plane_filter(const Network& net, Window window) {
  return {net, {SampleType::float32}, {.window = window, .threads = 1}};
}

}  // namespace

Scores& Scores::operator+=(const Scores& other) {
  images += other.images;
  ssim_vs_exact += other.ssim_vs_exact;
  ssim_vs_clean += other.ssim_vs_clean;
  error_vs_exact += other.error_vs_exact;
  error_vs_clean += other.error_vs_clean;
  return *this;
}

Likeness Scores::mean() const {
  const auto psnr = [&](double error_sum) { return -10 * std::log10(error_sum / images); };
  return {ssim_vs_exact / images, ssim_vs_clean / images, psnr(error_vs_exact), psnr(error_vs_clean)};
}

std::vector<Condition> conditions_of(const StudyParams& params) {
  std::vector<Condition> conditions;
  for (const Noise noise : params.noises) {
    for (const double level : params.levels) {
      if (!(level >= 0 && level < 1))
        throw InputError(fmt::format("a level of noise is a share from 0 to under 1, not {}", level));
      conditions.push_back({noise, level});
    }
  }
  if (conditions.empty() || params.images.empty()) throw InputError("a study needs `images`, a `noise` and `levels`");
  return conditions;
}

FilterPair::FilterPair(const Network& net, std::optional<Window> asked, std::optional<int> keep_bits,
                       std::optional<int> compare_bits)
    : window(window_for(net, asked)),
      rank(net.rank()),
      own(plane_filter(net, window)),
      exact(plane_filter(generate_exact(window, rank), window)),
      network(net),
      params{.window = window, .threads = 1, .keep_bits = keep_bits, .compare_bits = compare_bits} {}

void FilterPair::prepare_for(const Plane& plane) {
  if ((!params.keep_bits && !params.compare_bits) || std::exchange(params.depth, plane.depth()) == plane.depth())
    return;
  own = Filter(network, {SampleType::float32}, params);
}

Study::Study(std::vector<FilterPair> filters, std::vector<Condition> conditions, std::uint64_t seed)
    : filters_(std::move(filters)), conditions_(std::move(conditions)), seed_(seed) {
  for (const FilterPair& filter : filters_) {
    findings_.push_back({std::vector<Scores>(conditions_.size()),
                         std::vector<std::uint64_t>(std::size_t{1} * filter.window.width * filter.window.height)});
  }
}

void Study::add(const Plane& clean, const std::atomic<bool>* interrupt) {
  if (std::min(clean.width, clean.height) < ssim_side) {
    throw InputError(fmt::format("SSIM needs at least {0}x{0} pixels, and the image has {1}x{2}", ssim_side,
                                 clean.width, clean.height));
  }
  for (FilterPair& pair : filters_) pair.prepare_for(clean);
  seed_ = Random(seed_).next();
  std::mutex ranks_mutex;
  std::atomic<std::size_t> next = 0;
  in_parallel(threads_or_cores(0), 0, [&](std::size_t /*worker*/) {
    Plane noisy;
    Plane output;
    Plane exact;
    for (std::size_t c = next++; c < conditions_.size(); c = next++) {
      const auto [noise, level] = conditions_[c];
      // The noise depends on the condition itself, not on which others were asked for.
      noisy = with_noise(clean, noise, level, seed_ + 2 * std::llround(level * 1e6) + static_cast<int>(noise),
                         std::move(noisy));
      for (std::size_t f = 0; f < filters_.size(); ++f) {
        if (interrupt != nullptr && *interrupt) throw Cancelled("the study was interrupted");
        const FilterPair& pair = filters_[f];
        output = filtered(pair.own, noisy, std::move(output));
        if (f == 0 || pair.window != filters_[f - 1].window || pair.rank != filters_[f - 1].rank)
          exact = filtered(pair.exact, noisy, std::move(exact));
        findings_[f].by_condition[c] += {1, ssim(output, exact), ssim(output, clean), mean_squared_error(output, exact),
                                         mean_squared_error(output, clean)};
        const std::vector<std::uint64_t> ranks = ranks_seen(noisy, output, pair.window, pair.rank);
        const std::lock_guard lock(ranks_mutex);
        std::ranges::transform(ranks, findings_[f].ranks, findings_[f].ranks.begin(), std::plus());
      }
    }
  });
}

}  // namespace axmed
