/// Implements the display gamma, and counts specks and the errors in flat areas.
#include "image/study/looks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "search/portable_math.hpp"

namespace axmed {
namespace {

/// Returns the minimum and the maximum of the 3x3 pixels around each pixel that is within `margin`.
std::pair<Plane, Plane> range_around(const Plane& plane, Reach margin) {
  static const Filter minimum(RankWindow{Window{3, 3}, 1}, {SampleType::float32}, {.threads = 1});
  static const Filter maximum(RankWindow{Window{3, 3}, 9}, {SampleType::float32}, {.threads = 1});
  return {inside(filtered(minimum, plane), margin), inside(filtered(maximum, plane), margin)};
}

}  // namespace

double gamma_of(const StudyParams& params) {
  const double gamma = params.gamma.value_or(params.bayer ? 2.2 : 1);
  if (!(gamma >= 0.1 && gamma <= 10)) throw InputError("`gamma` is a number from 0.1 to 10, such as 2.2");
  return gamma;
}

Display::Display(const Plane& like, double gamma) : black_(like.black), range_(like.white - like.black), gamma_(gamma) {
  for (int i = 0; gamma != 1 && like.whole && static_cast<float>(i) <= range_; ++i)
    table_.push_back(computed(black_ + static_cast<float>(i)));
}

/// The power comes from portable_math.hpp, because a seeded search depends on these values.
float Display::computed(float value) const {
  if (gamma_ == 1 || value <= black_) return value;
  return black_ + range_ * static_cast<float>(portable_exp(portable_log((value - black_) / range_) / gamma_));
}

float Display::operator()(float value) const {
  const auto index = static_cast<std::size_t>(table_.empty() ? 0 : value - black_);
  return index < table_.size() ? table_[index] : computed(value);
}

const Plane& Display::operator()(const Plane& plane, Plane& shown) const {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): every caller passes a plane that outlives the result.
  if (gamma_ == 1) return plane;
  shown = plane;
  for (float& value : shown.values) value = (*this)(value);
  return shown;
}

void Tally::add(const Tally& other, double weight) {
  for (const auto sum : {&Tally::pixels, &Tally::specks, &Tally::flat_pixels, &Tally::flat_error})
    this->*sum += weight * other.*sum;
  for (const auto sum : {&Defects::visible, &Defects::mended, &Defects::good, &Defects::changed})
    defects.*sum += weight * other.defects.*sum;
}

Looks Tally::looks() const {
  return {.specks = 1e6 * specks / pixels,
          .flat_psnr = flat_error > 0 ? 10 * std::log10(flat_pixels / flat_error) : HUGE_VAL,
          .good_pixels_changed = defects.good > 0 ? defects.changed / defects.good : 0};
}

Plane inside(const Plane& plane, Reach margin) {
  return part_of(plane, margin.left, margin.up, plane.width - margin.left - margin.right,
                 plane.height - margin.up - margin.down);
}

Scene::Scene(const Plane& clean, const Plane& unhit, Reach margin)
    : clean_(inside(clean, margin)), unhit_(inside(unhit, margin)) {
  const float visible = (clean.white - clean.black + (clean.whole ? 1.0F : 0)) / visible_fraction;
  std::tie(lowest_, highest_) = range_around(clean, margin);
  flat_ = lowest_;
  for (std::size_t i = 0; i < flat_.values.size(); ++i)
    flat_.values[i] = highest_.values[i] - lowest_.values[i] <= visible ? 1 : 0;
  if (unhit.values != clean.values) std::tie(lowest_, highest_) = range_around(unhit, margin);
  for (float& value : lowest_.values) value -= visible;
  for (float& value : highest_.values) value += visible;
}

Tally Scene::tally(const Plane& noisy, const Plane& output) const {
  Tally sums{.pixels = static_cast<double>(output.values.size()), .defects = defects_of(clean_, unhit_, noisy, output)};
  const float scale = 1 / (clean_.white - clean_.black);
  // The compiler vectorises a loop of fixed length, if each lane has its own sums.
  constexpr std::size_t lanes = 64;
  constexpr std::size_t stretch = 256 * lanes;  // Sums of floats are accurate over this many pixels.
  for (std::size_t first = 0; first < output.values.size(); first += stretch) {
    std::array<std::array<float, lanes>, 3> parts{};
    const auto count = [&](std::size_t i, std::size_t lane) {
      const float value = output.values[i];
      const float error = (value - clean_.values[i]) * scale;
      parts[0][lane] += (value < lowest_.values[i] ? 1.0F : 0) + (value > highest_.values[i] ? 1.0F : 0);
      parts[1][lane] += flat_.values[i];
      parts[2][lane] += flat_.values[i] * error * error;
    };
    const std::size_t end = std::min(first + stretch, output.values.size());
    std::size_t at = first;
    for (; at + lanes <= end; at += lanes) {
      for (std::size_t lane = 0; lane < lanes; ++lane) count(at + lane, lane);
    }
    for (; at < end; ++at) count(at, 0);
    sums.specks += std::accumulate(parts[0].begin(), parts[0].end(), 0.0);
    sums.flat_pixels += std::accumulate(parts[1].begin(), parts[1].end(), 0.0);
    sums.flat_error += std::accumulate(parts[2].begin(), parts[2].end(), 0.0);
  }
  return sums;
}

}  // namespace axmed
