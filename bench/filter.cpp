/// The filter beside OpenCV's medianBlur, on a 1080p frame of noise, with one thread each.
#include <atomic>
#include <cstdlib>
#include <opencv2/imgproc.hpp>

#include "axmed/catalog.hpp"
#include "axmed/image.hpp"
#include "image/filter/kernel.hpp"
#include "ratios.hpp"
#include "support/vectors.hpp"

namespace {
std::atomic<std::size_t> bytes_allocated = 0;
}

// Counted, to show how a filter's memory grows.
[[gnu::noinline]] void* operator new(std::size_t size) {
  bytes_allocated += size;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

namespace axmed::bench {
namespace {

using Work = std::function<void(const cv::Mat& in, cv::Mat& out)>;

const cv::Size frame(1920, 1080);
const cv::Size tenfold(6072, 3415);

void add(const std::string& name, int type, const Work& work, cv::Size size = frame) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [=](benchmark::State& state) {
                                 cv::Mat in(size, type);
                                 cv::Mat out(size, type, 0.0);
                                 cv::randu(in, 0, type == CV_8U ? 256 : 65536);
                                 while (state.KeepRunning()) work(in, out);
                               })
      ->Unit(benchmark::kMillisecond)
      ->MinTime(0.01)
      ->Repetitions(20);
}

Work opencv(int side) {
  return [side](const cv::Mat& in, cv::Mat& out) { cv::medianBlur(in, out, side); };
}

template <class What>
Work ours(const What& what, int type, FilterParams params = {}) {
  params.threads = 1;
  const Filter filter(what,
                      {type == CV_8U    ? SampleType::uint8
                       : type == CV_16U ? SampleType::uint16
                                        : SampleType::float32},
                      params);
  return [filter](const cv::Mat& in, cv::Mat& out) {
    const auto stride = static_cast<std::ptrdiff_t>(in.step);
    filter.apply(in.data, stride, out.data, stride, in.cols, in.rows);
  };
}

Network best_sliding(int side) {
  return catalog_matches(generate_exact(Window{side, side}), {.max_distance = 0, .model = CostModel::cas})
      .at(0)
      ->network;
}

double bytes_used(const Work& work, cv::Size size) {
  const cv::Mat in(size, CV_8U, 0.0);
  cv::Mat out(size, CV_8U);
  const std::size_t before = bytes_allocated;
  work(in, out);
  return static_cast<double>(bytes_allocated - before);
}

int run() {
  cv::setNumThreads(0);
  struct Case {
    std::string name;
    int side;
    int type;
    double target;
  };
  const std::vector<Case> cases{{"3x3", 3, CV_8U, 1.2},
                                {"5x5", 5, CV_8U, 3},
                                {"7x7", 7, CV_8U, 10},
                                {"5x5/uint16", 5, CV_16U, 2},
                                {"5x5/float", 5, CV_32F, 2}};
  for (const Case& test : cases) {
    add("opencv/" + test.name, test.type, opencv(test.side));
    add("axmed/" + test.name, test.type, ours(best_sliding(test.side), test.type));
    add("threshold/" + test.name, test.type, ours(best_sliding(test.side), test.type, {.threshold = 20}));
    add("bayer/" + test.name, test.type, ours(best_sliding(test.side), test.type, {.bayer = true}));
  }
  add("axmed/5x5/tenfold", CV_8U, ours(best_sliding(5), CV_8U), tenfold);
  add("axmed/9x9", CV_8U, ours(RankWindow{Window{9, 9}}, CV_8U));
  add("near/5x5", CV_8U, ours(catalog_matches(generate_exact(Window{5, 5}), {.max_q = 1}).at(0)->network, CV_8U));
  const std::array large_sides{15, 17, 19, 31, 51};
  for (const int side : large_sides) {
    add(fmt::format("opencv/{0}x{0}", side), CV_8U, opencv(side));
    add(fmt::format("axmed/{0}x{0}", side), CV_8U, ours(RankWindow{Window{side, side}}, CV_8U));
  }

  // An exact network would make way for a sliding one.
  add("axmed/25", CV_8U, ours(catalog_matches(generate_exact(25), {.max_q = 0.01}).at(0)->network, CV_8U));
  allow_jit(false);
  const std::vector<Case> precompiled{{"3x3", 3, CV_8U, 1.4},         {"5x5", 5, CV_8U, 1.4},
                                      {"3x3/uint16", 3, CV_16U, 1.4}, {"5x5/uint16", 5, CV_16U, 1.4},
                                      {"3x3/float", 3, CV_32F, 1.4},  {"5x5/float", 5, CV_32F, 1.4}};
  for (const Case& test : precompiled)
    add("precompiled/" + test.name, test.type, ours(best_sliding(test.side), test.type));
  add("interpreter/7x7", CV_8U, ours(best_sliding(7), CV_8U));
  allow_jit(true);
  add("axmed/3x3/uint16", CV_16U, ours(best_sliding(3), CV_16U));
  add("axmed/3x3/float", CV_32F, ours(best_sliding(3), CV_32F));
  limit_vectors(Vectors::avx2);
  add("avx2/3x3", CV_8U, ours(best_sliding(3), CV_8U));
  add("avx2/5x5", CV_8U, ours(best_sliding(5), CV_8U));
  limit_vectors(Vectors::avx512);

  Ratios ratios;
  benchmark::RunSpecifiedBenchmarks(&ratios);
  for (const Case& test : cases) {
    const auto over = [&](const std::string& other) {
      return ratios.speedup("axmed/" + test.name, other + "/" + test.name);
    };
    ratios.at_least(test.name + " over OpenCV", over("opencv"), test.target);
    ratios.at_most(test.name + ": time with a threshold", over("threshold"), 1.3);
    ratios.at_most(test.name + ": time on Bayer planes", over("bayer"), 1.5);
  }
  for (const int side : large_sides) {
    const std::string name = fmt::format("{0}x{0}", side);
    ratios.at_least(name + " over OpenCV", ratios.speedup("axmed/" + name, "opencv/" + name), 1.25);
  }
  for (const Case& test : precompiled) {
    ratios.at_most(test.name + ": time without generated code",
                   ratios.speedup("axmed/" + test.name, "precompiled/" + test.name), test.target);
  }
  ratios.at_most("time of 9x9 over 7x7", ratios.speedup("axmed/7x7", "axmed/9x9"), 1.9, 2.3);
  ratios.at_least("the cheapest 5x5 with Q <= 1 over the exact one", ratios.speedup("near/5x5", "axmed/5x5"), 1.3, 0.9);
  ratios.at_least("25 inputs, as they are, over OpenCV's 5x5", ratios.speedup("axmed/25", "opencv/5x5"), 1);
  ratios.at_most("time for ten times the pixels", ratios.speedup("axmed/5x5", "axmed/5x5/tenfold"), 12);
  const Work five = ours(best_sliding(5), CV_8U);
  ratios.at_most("working memory for ten times the pixels", bytes_used(five, tenfold) / bytes_used(five, frame), 10);
  for (const std::string name : {"interpreter/7x7", "avx2/3x3", "avx2/5x5"}) {
    fmt::print("{:66} {:10.4g}\n", name + " over OpenCV", ratios.speedup(name, "opencv" + name.substr(name.find('/'))));
  }
  return ratios.exit_status();
}

}  // namespace
}  // namespace axmed::bench

int main(int argc, char** argv) {
  axmed::bench::initialize_in_turns(argc, argv);
  return axmed::bench::run();
}
