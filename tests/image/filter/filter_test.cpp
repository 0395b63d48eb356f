#include <algorithm>
#include <cmath>
#include <cstring>
#include <opencv2/imgproc.hpp>

#include "axmed/catalog.hpp"
#include "axmed/image.hpp"
#include "helpers/helpers.hpp"
#include "image/filter/kernel.hpp"
#include "image/filter/reference.hpp"
#include "image/filter/tiles.hpp"
#include "image/io/samples.hpp"
#include "support/vectors.hpp"

namespace axmed::test {
namespace {

struct Trial {
  Window window;
  int width = 0;
  int height = 0;
  int choice = 0;      ///< Of the type and the border.
  bool sorts = false;  ///< Whether the reference sorts each window, or evaluates the unrolled network.
};

template <class Sample>
Sample expected_of(const Network* net, int rank, std::vector<Sample>& values, Sample own, Nans nans) {
  const double share = values.size() == 1 ? 0 : (rank - 1.0) / static_cast<double>(values.size() - 1);
  if (std::erase_if(values, [](Sample value) { return std::isnan(value); }) == 0 && net != nullptr)
    return evaluate(*net, values);
  if (values.empty() || (std::isnan(own) && nans == Nans::keep)) return own;
  const auto place = values.begin() + static_cast<int>(share * static_cast<double>(values.size() - 1) + 1e-9);
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// The buffers end with the last pixel, so that ASan sees any access beyond it.
template <class Sample>
void check_typed(const Network& net, const Trial& trial, SampleType type, Random& random) {
  const auto [window, width, height, choice, sorts] = trial;
  const Border border = choice / sample_types % 5 == 4 ? Border::wrap : static_cast<Border>(choice / sample_types % 5);
  const Nans nans = random.coin() ? Nans::keep : Nans::fill;
  const int channels = random.below(3) > 0 ? 1 : 1 + random.below(4);
  const int stride = width * channels + random.below(3);
  const std::vector<Sample> in = noise<Sample>(stride * (height - 1) + width * channels, random);
  std::vector<Sample> out(in.size(), 99);
  std::vector<Sample> expected = out;
  const auto bytes = static_cast<std::ptrdiff_t>(stride * sizeof(Sample));
  Filter(net, {type, channels, channels % 2 == 0}, {window, border, 7, 0, nans})
      .apply(in.data(), bytes, out.data(), bytes, width, height);

  std::vector<Sample> values;
  for (int y = 0; y < height; ++y) {
    for (int i = 0; i < width * channels; ++i) {
      values.resize(net.inputs());
      for (int k = 0; k < net.inputs(); ++k) {
        const int column = outside(i / channels + k % window.width - window.width / 2, width, border);
        const int row = outside(y + k / window.width - window.height / 2, height, border);
        values[k] = column < 0 || row < 0 ? Sample{7} : in[row * stride + column * channels + i % channels];
      }
      const bool alpha = channels % 2 == 0 && i % channels == channels - 1;
      const Sample own = in[y * stride + i];
      expected[y * stride + i] = alpha ? own : expected_of(sorts ? nullptr : &net, net.rank(), values, own, nans);
    }
  }
  ASSERT_EQ(std::memcmp(out.data(), expected.data(), out.size() * sizeof(Sample)), 0)
      << window.width << "x" << window.height << " on " << width << "x" << height << "x" << channels << ", " << choice;
}

void check(const Network& net, const Trial& trial, Random& random) {
  const auto type = static_cast<SampleType>(trial.choice % sample_types);
  with_sample(type, [&]<class Sample>(Sample) { check_typed<Sample>(net, trial, type, random); });
}

INSTANTIATE_TEST_SUITE_P(Image, ImageKernels, testing::Range(0, 3));

TEST_P(ImageKernels, ExactNetworksSortTheWindowAtEveryWidthForEveryTypeAndBorder) {
  Random random(GetParam());
  const std::vector<Window> windows{{3, 3}, {5, 5}, {7, 7}, {4, 2}, {9, 1}, {1, 3}, {3, 5}, {2, 6}};
  std::vector<Network> nets;
  for (const Window window : windows) {
    const int n = window.width * window.height;
    nets.insert(nets.end(), {generate_exact(window, (n + 1) / 2), generate_exact(n, n > 9 ? (n + 1) / 2 : 2)});
  }
  for (int width = 1; width <= 200 && !HasFailure(); ++width) {
    for (int type = 0; type < sample_types - 2 * (width % 3); ++type) {
      const std::size_t pick = random.below(nets.size());
      const int height = 1 + random.below(width < 9 || (nets[pick].inputs() < 10 && type == width % 6) ? 40 : 2);
      check(nets[pick], {windows[pick / 2], width, height, type + sample_types * (width % 5), true}, random);
    }
  }
  for (const int choice : {0, 2, 2, 12}) check(nets[2], {{5, 5}, 1500, 6, choice, true}, random);
  check(generate_exact(Window{9, 9}), {{9, 9}, 400, 3, 0, true}, random);
}

TEST_P(ImageKernels, AnyNetworkGivesWhatItsUnrolledFormGives) {
  Random random(GetParam());
  for (int trial = 0; trial < 240 && !HasFailure(); ++trial) {
    const Window window{1 + random.below(7), 1 + random.below(5)};
    const int nodes = random.below(trial % 10 == 0 ? 300 : 30);
    const Network net = random.coin() ? random_sliding(window, nodes, random)
                                      : random_network(window.width * window.height, nodes, random);
    const int width = trial % 41 == 1 ? 5000 : 1 + random.below(nodes > 30 ? 40 : 200);
    check(net, {window, width, width < 20 ? 20 : 2, trial}, random);
  }
}

TEST(ImageFilter, PrecompiledKernelsServeEveryLayoutOnEveryVectorWidth) {
  Random random(1);
  allow_jit(false);
  for (const Vectors most : {Vectors::sse4, Vectors::avx2, Vectors::avx512}) {
    limit_vectors(most);
    for (const int side : {3, 5}) {
      const int middle = side * side / 2;
      const WindowLayout layout{Window{side, side}, 1, side / 2, side / 2};
      const Pass pass = plan_tiles(layout, {middle, middle, 6, true, true}).passes.at(0);
      for (const SampleType type : {SampleType::uint8, SampleType::uint16, SampleType::int16, SampleType::float32}) {
        EXPECT_TRUE(precompiled_kernel(pass, type));
        EXPECT_FALSE(precompiled_kernel(plan_tiles(layout, {1, 1, 6, true}).passes.at(0), type));
        for (int border = 0; border < 5; ++border) {
          check(generate_exact(Window{side, side}),
                {{side, side},
                 1 + random.below(700),
                 1 + random.below(40),
                 static_cast<int>(type) + sample_types * border,
                 true},
                random);
        }
      }
    }
  }
  allow_jit(true);
}

TEST(ImageFilter, BadWindowsAreRefused) {
  const auto refusal = [](const RankWindow& window, const FilterParams& params = {}) {
    return error_of([&] { Filter(window, {}, params); });
  };
  const RankWindow three{Window{3, 3}};
  EXPECT_THROW(Filter(RankWindow{Window{8193, 8193}}, {}), LimitError);
  EXPECT_TRUE(contains(refusal({Window{0, 3}}), "no pixels"));
  EXPECT_TRUE(contains(refusal({Window{21, 21}, 442}), "out of range"));
  EXPECT_TRUE(contains(refusal({Window{3, 9}, {}, {2}}), "`depths`"));
  EXPECT_TRUE(contains(refusal(three, {.window = Window{5, 5}}), "`window`"));
  EXPECT_TRUE(contains(refusal(three, {.compare_bits = 4}), "`compare_bits`"));
  EXPECT_TRUE(contains(refusal(three, {.origin = {0}}), "`origin`"));
  EXPECT_TRUE(contains(refusal(three, {.origin = {0, 2}}), "`origin`"));
  std::array<unsigned char, 2> pixels{};
  EXPECT_THROW(Filter(RankWindow{Window{3, 9}, {}, {3}}, {}).apply(pixels.data(), 1, &pixels[1], 1, 1, 1), InputError);
}

TEST_P(ImageKernels, OneNanIsFoundWhereverItIsWithinTheBands) {
  constexpr std::size_t width = 8192;
  constexpr std::size_t height = 36;  // Two threads' worth.
  for (const Network& net : {generate_exact(Window{3, 3}), Network(9, {{0, 8}}, 9),
                             catalog_matches(generate_exact(Window{3, 3}), {.max_q = 1}).at(0)->network}) {
    const Filter median(net, {SampleType::float32}, {.threads = 2});
    for (std::size_t y = 0; y < height; ++y) {
      std::vector<float> in(width * height, 1);
      std::vector<float> out(in.size());
      in[y * width + y * 234] = NAN;
      median.apply(in.data(), 4 * width, out.data(), 4 * width, width, height);
      ASSERT_EQ(std::memcmp(in.data(), out.data(), 4 * in.size()), 0) << y;
    }
  }
}

#if defined(__x86_64__)
TEST_P(ImageKernels, DenormalsAreSortedThoughTheCallerTakesThemForZero) {
  Random random(1);
  std::vector<std::uint32_t> in(400);
  for (std::uint32_t& bits : in) bits = random.below(1U << 23) | (random.coin() ? 1U << 31 : 0);
  std::vector<std::uint32_t> expected(400);
  std::vector<std::uint32_t> out(400);
  const Filter median(generate_exact(Window{3, 3}), {SampleType::float32});
  median.apply(in.data(), 80, expected.data(), 80, 20, 20);
  const unsigned plain = __builtin_ia32_stmxcsr();
  const unsigned fast_math = plain | 0x8040;
  __builtin_ia32_ldmxcsr(fast_math);
  median.apply(in.data(), 80, out.data(), 80, 20, 20);
  const unsigned after = __builtin_ia32_stmxcsr();
  __builtin_ia32_ldmxcsr(plain);
  EXPECT_EQ(out, expected);
  EXPECT_EQ(after, fast_math);
  for (const std::uint32_t bits : out) ASSERT_GT(std::ranges::count(in, bits), 0);
}
#endif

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
  EXPECT_TRUE(contains(error_of([&] { static_cast<void>(filter(generate_exact(7), flat)); }), "`window`"));
  EXPECT_THROW(static_cast<void>(filter(generate_exact(9), flat, {.border_value = 256})), InputError);
  EXPECT_THROW(static_cast<void>(filter(generate_exact(9), {5, 5, {}, flat.data})), InputError);
}

}  // namespace
}  // namespace axmed::test
