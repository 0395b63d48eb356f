#include "image/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "image/metrics.hpp"
#include "network/random.hpp"
#include "network/sliding.hpp"
#include "network/threads.hpp"

namespace axmed {
namespace {

Filter plane_filter(const Network& net, Window window) {
  return {net, {SampleType::float32}, {.window = window, .threads = 1}};
}

std::vector<std::uint64_t> ranks_seen(const Rivalry& rivalry, const Plane& noisy, const Plane& output,
                                      const Plane& exact) {
  const auto [width, height] = rivalry.window;
  std::vector<std::uint64_t> ranks(std::size_t{1} * width * height);
  for (int y = 0; y < noisy.height; ++y) {
    for (int x = 0; x < noisy.width; ++x) {
      const float value = output.at(x, y);
      if (value == exact.at(x, y)) {
        ++ranks[rivalry.rank - 1];
        continue;
      }
      int less = 0;
      int no_more = 0;
      for (int row = y - height / 2; row < y - height / 2 + height; ++row) {
        for (int column = x - width / 2; column < x - width / 2 + width; ++column) {
          const float other = noisy.at(std::clamp(column, 0, noisy.width - 1), std::clamp(row, 0, noisy.height - 1));
          less += other < value ? 1 : 0;
          no_more += other <= value ? 1 : 0;
        }
      }
      ++ranks[std::clamp(rivalry.rank, less + 1, no_more) - 1];
    }
  }
  return ranks;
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

double Scores::psnr(double error_sum) const { return -10 * std::log10(error_sum / images); }

Rivalry::Rivalry(const Network& net, std::optional<Window> asked)
    : window(window_for(net, asked)),
      rank(net.rank()),
      own(plane_filter(net, window)),
      exact(plane_filter(generate_exact(window, rank), window)) {}

Study::Study(std::vector<Rivalry> filters, std::vector<Condition> conditions, std::uint64_t seed)
    : filters_(std::move(filters)), conditions_(std::move(conditions)), seed_(seed) {
  for (const Rivalry& filter : filters_) {
    findings_.push_back({std::vector<Scores>(conditions_.size()),
                         std::vector<std::uint64_t>(std::size_t{1} * filter.window.width * filter.window.height)});
  }
}

void Study::add(const Plane& clean) {
  if (std::min(clean.width, clean.height) < ssim_side) {
    throw InputError(fmt::format("SSIM needs at least {0}x{0} pixels, and the image has {1}x{2}", ssim_side,
                                 clean.width, clean.height));
  }
  seed_ = Random(seed_).next();
  std::mutex ranks_mutex;
  in_parallel(conditions_.size(), 0, [&](std::size_t c) {
    const auto [noise, level] = conditions_[c];
    // The noise depends on the condition itself, not on which others were asked for.
    const Plane noisy =
        with_noise(clean, noise, level, seed_ + 2 * std::llround(level * 1e6) + static_cast<int>(noise));
    for (std::size_t f = 0; f < filters_.size(); ++f) {
      const Plane output = filtered(filters_[f].own, noisy);
      const Plane exact = filtered(filters_[f].exact, noisy);
      findings_[f].by_condition[c] += {1, ssim(output, exact), ssim(output, clean), mean_squared_error(output, exact),
                                       mean_squared_error(output, clean)};
      const std::vector<std::uint64_t> ranks = ranks_seen(filters_[f], noisy, output, exact);
      const std::lock_guard lock(ranks_mutex);
      std::ranges::transform(ranks, findings_[f].ranks, findings_[f].ranks.begin(), std::plus());
    }
  });
}

}  // namespace axmed
