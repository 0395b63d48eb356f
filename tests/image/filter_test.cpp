#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <opencv2/imgproc.hpp>

#include "axmed/catalog.hpp"
#include "axmed/image.hpp"
#include "image/passes.hpp"
#include "support/support.hpp"

namespace axmed::test {
namespace {

/// Walks out from the edge, turning at each end: slow, but plainly what SciPy describes.
int outside(int place, int size, Border border) {
  if (border == Border::constant && (place < 0 || place >= size)) return -1;
  if (border == Border::replicate || size == 1) return std::clamp(place, 0, size - 1);
  const int edge = border == Border::reflect ? 1 : 0;
  while (place < 0 || place >= size) place = place < 0 ? -place - edge : 2 * (size - 1) - place + edge;
  return place;
}

/// With `sorts`, the reference sorts each window; otherwise it evaluates the unrolled network.
template <class Sample>
void check(const Network& net, Window window, bool sorts, int width, int height, Border border, Random& random) {
  const SampleType type = sizeof(Sample) == 1   ? SampleType::uint8
                          : sizeof(Sample) == 2 ? SampleType::uint16
                                                : SampleType::float32;
  const int channels = random.coin() ? 1 : 1 + random.below(4);
  const int stride = width * channels + random.below(3);
  std::vector<Sample> in(stride * height);
  for (Sample& sample : in) {
    sample = static_cast<Sample>(random.below(65536) * (type == SampleType::float32 ? 0.0001 : 1) /
                                     (sizeof(Sample) == 1 ? 256 : 1) -
                                 (type == SampleType::float32 ? 3 : 0));
  }
  std::vector<Sample> out(in.size(), 99);
  std::vector<Sample> expected = out;
  const auto bytes = static_cast<std::ptrdiff_t>(stride * sizeof(Sample));
  Filter(net, {type, channels, channels % 2 == 0}, {window, border, 7})
      .apply(in.data(), bytes, out.data(), bytes, width, height);

  std::vector<Sample> values(net.inputs());
  for (int y = 0; y < height; ++y) {
    for (int i = 0; i < width * channels; ++i) {
      for (int k = 0; k < net.inputs(); ++k) {
        const int column = outside(i / channels + k % window.width - window.width / 2, width, border);
        const int row = outside(y + k / window.width - window.height / 2, height, border);
        values[k] = column < 0 || row < 0 ? Sample{7} : in[row * stride + column * channels + i % channels];
      }
      if (sorts) std::nth_element(values.begin(), values.begin() + net.rank() - 1, values.end());
      const bool alpha = channels % 2 == 0 && i % channels == channels - 1;
      expected[y * stride + i] = alpha ? in[y * stride + i] : sorts ? values[net.rank() - 1] : evaluate(net, values);
    }
  }
  ASSERT_EQ(out, expected) << width << "x" << height << "x" << channels << ", border " << static_cast<int>(border);
}

void check_any_type(int choice, const Network& net, Window window, bool sorts, int width, int height, Random& random) {
  const auto checker = choice % 3 == 0 ? check<std::uint8_t> : choice % 3 == 1 ? check<std::uint16_t> : check<float>;
  checker(net, window, sorts, width, height, static_cast<Border>(choice / 3 % 4), random);
}

/// Each test runs on the interpreter, and on the widest and the narrower machine code.
class ImageKernels : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    allow_jit(GetParam() > 0);
    if (GetParam() == 2) hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & ~(HWY_AVX3 | HWY_AVX3_DL));
  }
  void TearDown() override {
    allow_jit(true);
    hwy::SetSupportedTargetsForTest(0);
  }
};
INSTANTIATE_TEST_SUITE_P(Image, ImageKernels, testing::Range(0, 3));

TEST_P(ImageKernels, ExactNetworksSortTheWindowForEveryTypeAndBorder) {
  Random random(GetParam());
  const std::vector<Window> windows{{3, 3}, {5, 5}, {7, 7}, {4, 2}, {9, 1}, {1, 3}};
  std::vector<Network> nets;
  for (const Window window : windows) {
    const int n = window.width * window.height;
    nets.insert(nets.end(), {generate_exact(window, (n + 1) / 2), generate_exact(n, (n + 1) / 2)});
  }
  for (int width = 1; width <= 70 && !HasFailure(); ++width) {
    for (int choice = 0; choice < 12; ++choice) {
      const std::size_t pick = random.below(nets.size());
      check_any_type(choice, nets[pick], windows[pick / 2], true, width, 1 + random.below(width < 9 ? 8 : 2), random);
    }
  }
}

TEST_P(ImageKernels, AnyNetworkGivesWhatItsUnrolledFormGives) {
  Random random(GetParam());
  for (int trial = 0; trial < 120 && !HasFailure(); ++trial) {
    const Window window{1 + random.below(7), 1 + random.below(5)};
    const int nodes = random.below(trial % 10 == 0 ? 300 : 30);
    const Network net = trial % 2 == 1 ? random_sliding(window, nodes, random)
                                       : random_network(window.width * window.height, nodes, random);
    check_any_type(trial, net, window, false, trial % 40 == 1 ? 3000 : 1 + random.below(40), 2, random);
  }
  check<float>(generate_exact(Window{5, 5}), {5, 5}, true, 1500, 2, Border::mirror, random);
}

TEST_P(ImageKernels, ANanTouchesOnlyItsOwnWindowsAndNothingIsInvented) {
  std::vector<float> in(400);
  Random random(1);
  for (float& value : in) value = static_cast<float>(random.unit());
  const Filter median(generate_exact(Window{3, 3}), {SampleType::float32});
  std::vector<float> clean(400);
  std::vector<float> out(400);
  median.apply(in.data(), 80, clean.data(), 80, 20, 20);
  in[210] = NAN;
  median.apply(in.data(), 80, out.data(), 80, 20, 20);
  for (int i = 0; i < 400; ++i) {
    const bool near = std::abs(i / 20 - 10) <= 1 && std::abs(i % 20 - 10) <= 1;
    ASSERT_TRUE(near ? std::isnan(out[i]) || std::ranges::count(in, out[i]) > 0 : out[i] == clean[i]) << i;
  }
}

TEST(ImageFilter, EqualsOpenCvOnOneAndSeveralThreads) {
  cv::setNumThreads(0);
  for (const int side : {3, 5, 7}) {
    const Network net = catalog_matches(generate_exact(Window{side, side}), {.max_distance = 0}).at(0)->network;
    for (const int type : {CV_8UC1, CV_8UC3, CV_16UC1, CV_32FC1}) {
      if (side == 7 && CV_MAT_DEPTH(type) != CV_8U) continue;  // OpenCV has none.
      cv::Mat in(450, 701, type);
      cv::randu(in, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
      cv::Mat expected;
      cv::medianBlur(in, expected, side);
      const PixelFormat format{type == CV_32FC1   ? SampleType::float32
                               : type == CV_16UC1 ? SampleType::uint16
                                                  : SampleType::uint8,
                               in.channels()};
      for (const int threads : {1, 3}) {
        cv::Mat out(in.size(), type);
        const auto stride = static_cast<std::ptrdiff_t>(in.step);
        Filter(net, format, {.threads = threads}).apply(in.data, stride, out.data, stride, in.cols, in.rows);
        ASSERT_EQ(std::memcmp(out.data, expected.data, in.step * in.rows), 0) << side << " " << type;
      }
    }
  }
}

TEST(ImageFilter, AConstantImageStaysConstantAndBadCallsAreRefused) {
  const Image flat{5, 4, {}, std::vector<unsigned char>(20, 42)};
  Random random(1);
  EXPECT_EQ(filter(random_network(49, 100, random), flat).data, flat.data);
  EXPECT_TRUE(contains(error_of([&] { static_cast<void>(filter(generate_exact(7), flat)); }), "--window"));
  EXPECT_THROW(static_cast<void>(filter(generate_exact(9), flat, {.border_value = 256})), InputError);
  EXPECT_THROW(static_cast<void>(filter(generate_exact(9), {5, 5, {}, flat.data})), InputError);
}

}  // namespace
}  // namespace axmed::test
