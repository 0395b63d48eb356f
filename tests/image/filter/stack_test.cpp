#include <cstring>

#include "image/filter/reference.hpp"
#include "image/io/samples.hpp"

namespace axmed::test {
namespace {

/// A stack of images under a window of three dimensions, with every option drawn.
template <class Sample>
class StackTrial {
 public:
  StackTrial(SampleType type, Random& random, bool large = false) {
    const int most = std::array{3, 7, 23, 90}.at(random.below(4));
    sides_ = {random.below(3) == 0 && most < 90 ? 1 + random.below(3) : 1, most == 90 ? 1 : 1 + random.below(most),
              1 + random.below(most)};
    shape_ = {1 + random.below(2 * sides_[0]), 1 + random.below(most == 3 ? 40 : 8),
              1 + random.below(most == 23 ? 20 : 100)};
    if (large) {
      const int side = std::array{5, 12, 30, 70, 190}.at(random.below(5));
      sides_ = {side < 30 ? 1 + random.below(3) : 1, side - random.below(side / 2), side - random.below(side / 2)};
      shape_ = {std::min(sides_[0], 2), 1 + random.below(side == 5 ? 80 : 150),
                1 + random.below(side == 5 ? 2200 : 170)};
    }
    params_ = {.border = static_cast<Border>(random.below(6)),
               .border_value = 7,
               .nans = random.coin() ? Nans::keep : Nans::fill};
    params_.bayer = random.below(4) == 0;
    format_ = {type, params_.bayer || most > 7 || large ? 1 : 1 + random.below(6)};
    format_.alpha = format_.channels > 1 && random.coin();
    for (const int side : sides_) params_.origin.push_back(random.coin() ? 0 : random.below(side) - side / 2);
    const int volume = sides_[0] * sides_[1] * sides_[2];
    if (volume % 2 == 1 && random.coin()) params_.threshold = 40;
    const int outline = random.below(large ? 4 : 6);
    for (int place = 0; place < volume; ++place) {
      const double x = (2 * (place % sides_[2]) + 1.0) / sides_[2] - 1;
      const double y = (2 * (place / sides_[2] % sides_[1]) + 1.0) / sides_[1] - 1;
      const bool used = outline == 0 ? random.coin() : outline > 1 || x * x + y * y <= 1;
      if (used || (place == volume / 2 && (params_.threshold || places_.empty()))) places_.push_back(place);
    }
    const auto count = static_cast<int>(places_.size());
    rank_ = random.coin() ? (count + 1) / 2 : 1 + random.below(count);
    in_ = noise<Sample>(shape_[0] * shape_[1] * shape_[2] * format_.channels, random);
    add_missing(random);
    compared_every_ = large ? 1 + static_cast<int>(in_.size() * places_.size() / 100'000) : 1;
  }

  void check() const {
    const auto row = static_cast<std::ptrdiff_t>(format_.pixel_bytes()) * shape_[2];
    std::vector<Sample> out(in_.size());
    Filter(RankWindow{{{sides_[2], sides_[0] * sides_[1]}, places_}, rank_, {sides_[0]}}, format_, params_)
        .apply_masked(in_.data(), mask_.empty() ? nullptr : mask_.data(), out.data(), shape_[2],
                      std::array<StackAxis, 2>{{{shape_[0], row * shape_[1], row * shape_[1]}, {shape_[1], row, row}}});
    std::vector<Sample> expected = out;
    for (int i = static_cast<int>(in_.size()) - 1; i >= 0; i -= compared_every_) expected[i] = expected_at(i);
    ASSERT_EQ(std::memcmp(out.data(), expected.data(), out.size() * sizeof(Sample)), 0);
  }

 private:
  /// Makes a few samples, many samples or nearly all samples missing, by a no-data value, by a mask, or by both. The
  /// least and the greatest value occur too, because they could be mistaken for stand-ins.
  void add_missing(Random& random) {
    using Limits = std::numeric_limits<Sample>;
    if (random.below(3) == 0) params_.no_data = random.coin() ? 7 : 0;
    if (random.below(3) == 0) mask_.resize(in_.size());
    const int per_thousand = std::array{2, 100, 600, 980}.at(random.below(4));
    for (std::size_t i = 0; i < in_.size() && (params_.no_data || !mask_.empty()); ++i) {
      if (random.below(20) == 0) in_[i] = random.coin() ? Limits::lowest() : Limits::max();
      if (random.below(1000) >= per_thousand) continue;
      if (mask_.empty() || (params_.no_data && random.coin())) {
        in_[i] = static_cast<Sample>(params_.no_data.value_or(0));
      } else {
        mask_[i] = static_cast<unsigned char>(1 + random.below(255));
      }
    }
  }

  [[nodiscard]] bool is_missing(Sample value, int index) const {
    return std::isnan(value) || static_cast<double>(value) == params_.no_data ||
           (index >= 0 && !mask_.empty() && mask_[index] != 0);
  }

  /// Of a place in the window around a pixel, or -1 beyond the border.
  [[nodiscard]] int source_of(int pixel, int place) const {
    int source = 0;
    for (int axis = 2, pitch = 1; axis >= 0; pitch *= shape_[axis], place /= sides_[axis--]) {
      const int at = pixel / pitch % shape_[axis];
      const int step = params_.bayer && axis > 0 ? 2 : 1;
      const int moved = outside(at / step + place % sides_[axis] - sides_[axis] / 2 - params_.origin[axis],
                                (shape_[axis] - at % step + step - 1) / step,
                                params_.border == Border::copy ? Border::constant : params_.border);
      if (moved < 0) return -1;
      source += (moved * step + at % step) * pitch;
    }
    return source;
  }

  [[nodiscard]] Sample expected_at(int index) const {
    const int pixel = index / format_.channels;
    const int channel = index % format_.channels;
    const Sample own = in_[index];
    const bool leaves = source_of(pixel, 0) < 0 || source_of(pixel, sides_[0] * sides_[1] * sides_[2] - 1) < 0;
    if ((format_.alpha && channel == format_.channels - 1) || (params_.border == Border::copy && leaves)) return own;
    std::vector<Sample> values;
    for (const int place : places_) {
      const int source = source_of(pixel, place);
      const int at = source < 0 ? -1 : source * format_.channels + channel;
      if (const Sample value = at < 0 ? Sample{7} : in_[at]; !is_missing(value, at)) values.push_back(value);
    }
    if (values.empty() || (is_missing(own, index) && params_.nans == Nans::keep)) return own;
    const auto chosen =
        values.begin() + (rank_ - 1) * (std::ssize(values) - 1) / std::max<std::ptrdiff_t>(std::ssize(places_) - 1, 1);
    std::nth_element(values.begin(), chosen, values.end());
    const Sample output = *chosen;
    if (is_missing(own, index)) return output;
    return std::abs(static_cast<long double>(output) - own) <= params_.threshold.value_or(-1) ? own : output;
  }

  std::array<int, 3> sides_{};
  std::array<int, 3> shape_{};
  FilterParams params_;
  PixelFormat format_;
  std::vector<int> places_;
  int rank_ = 0;
  std::vector<Sample> in_;
  std::vector<unsigned char> mask_;
  int compared_every_ = 1;
};

TEST_P(ImageKernels, AnyWindowGivesItsRankWithAnyOptions) {
  Random random(GetParam());
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const auto type = static_cast<SampleType>(trial % 2 == 0 ? trial / 2 % sample_types : trial / 2 % 4);
    with_sample(type, [&]<class Sample>(Sample) { StackTrial<Sample>(type, random).check(); });
  }
}

/// The images are larger than a block of any method, and only a sample of their pixels is compared.
TEST(ImageFilter, LargeWindowsAndImagesGiveTheirRanksOnEveryVectorWidth) {
  Random random(3);
  for (int trial = 0; trial < 45 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    limit_vectors(
        std::array{Vectors::avx512, Vectors::avx2, Vectors::sse4, Vectors::baseline}.at(std::max(trial % 7 - 3, 0)));
    const auto type = static_cast<SampleType>(trial % 3 == 0 ? trial / 3 % sample_types : trial % 5);
    with_sample(type, [&]<class Sample>(Sample) { StackTrial<Sample>(type, random, true).check(); });
  }
  limit_vectors(Vectors::avx512);
}

}  // namespace
}  // namespace axmed::test
