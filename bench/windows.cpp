/// Usage: bench_windows PHOTOGRAPH
///
/// Large windows, the smallest window, and missing pixels, with one thread. The frame is the photograph, enlarged to
/// 1080p, with noise of 1% of the range. The sizes of the filter's blocks were not chosen on the photograph that `make
/// bench` names.
#include <cstring>
#include <opencv2/imgproc.hpp>

#include "axmed/image.hpp"
#include "ratios.hpp"
#include "support/vectors.hpp"

namespace axmed::bench {
namespace {

struct Frame {
  std::string name;
  SampleType type;
  cv::Mat pixels;
};

std::vector<Frame> frames_from(const char* path) {
  Image image = read_image(path);
  cv::Mat real;
  cv::cvtColor(cv::Mat(image.height, image.width, CV_8UC3, image.data.data()), real, cv::COLOR_RGB2GRAY);
  real.convertTo(real, CV_32F, 1.0 / 255);
  cv::resize(real, real, {1920, 1080}, 0, 0, cv::INTER_CUBIC);
  cv::Mat noise(real.size(), CV_32F);
  cv::randn(noise, 0, 0.01);
  real = cv::abs(real + noise);
  std::vector<Frame> frames{
      {"8-bit", SampleType::uint8}, {"16-bit", SampleType::uint16}, {"float", SampleType::float32, real}};
  real.convertTo(frames[0].pixels, CV_8U, 255);
  real.convertTo(frames[1].pixels, CV_16U, 65535);
  return frames;
}

void add(const std::string& name, const cv::Mat& in, const std::function<void(cv::Mat& out)>& work) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [=](benchmark::State& state) {
                                 cv::Mat out = in.clone();
                                 while (state.KeepRunning()) work(out);
                               })
      ->Unit(benchmark::kMillisecond)
      ->MinTime(0.005)
      ->Repetitions(12);
}

void add_filter(const std::string& name, const Frame& frame, const Footprint& footprint,
                std::optional<double> no_data = {}, const cv::Mat& mask = {}) {
  const Filter filter(RankWindow{footprint}, {frame.type}, {.threads = 1, .no_data = no_data});
  add(name, frame.pixels, [filter, mask, in = frame.pixels](cv::Mat& out) {
    const auto stride = static_cast<std::ptrdiff_t>(in.step);
    filter.apply_masked(in.data, mask.data, out.data, in.cols, std::array{StackAxis{in.rows, stride, stride}});
  });
}

int run(const char* photograph) {
  cv::setNumThreads(0);
  limit_vectors(Vectors::avx2);
  const std::vector<Frame> frames = frames_from(photograph);
  const cv::Mat bytes = frames[0].pixels;
  add("opencv", bytes, [=](cv::Mat& out) { cv::medianBlur(bytes, out, 49); });
  add("copy", bytes, [=](cv::Mat& out) { std::memcpy(out.data, bytes.data, bytes.total()); });
  add_filter("3x3", frames[0], Window{3, 3});

  // B. Weiss's filter took these times, in ms, for discs on the three frames, where OpenCV's 49x49 took 54 ms.
  constexpr double opencv_ms = 54;
  const std::map<int, std::array<double, 3>> weiss_ms{{12, {69, 79, 162}}, {24, {81, 88, 197}}, {48, {126, 135, 249}}};
  std::vector<std::pair<std::string, double>> large;
  for (const auto& [radius, times] : weiss_ms) {
    const Window square{2 * radius + 1, 2 * radius + 1};
    for (std::size_t i = 0; i < frames.size(); ++i) {
      for (const bool disc : {true, false}) {
        large.emplace_back(fmt::format("{} of radius {}, {}", disc ? "disc" : "square", radius, frames[i].name),
                           times[i] / opencv_ms);
        add_filter(large.back().first, frames[i], disc ? Footprint::parse(fmt::format("disc:{}", radius)) : square);
      }
    }
  }

  cv::Mat draws(bytes.size(), CV_32F);
  cv::randu(draws, 0, 1);
  const cv::Mat mask = draws < 0.1;
  for (const Frame& frame : frames) {
    const double mark = frame.type == SampleType::float32 ? NAN : 0;
    Frame marked{frame.name, frame.type, frame.pixels.clone()};
    marked.pixels.setTo(mark, mask);
    add_filter("5x5, " + frame.name, frame, Window{5, 5});
    add_filter("marked, " + frame.name, marked, Window{5, 5}, mark);
    add_filter("masked, " + frame.name, frame, Window{5, 5}, {}, mask);
  }

  Ratios ratios;
  benchmark::RunSpecifiedBenchmarks(&ratios);
  fmt::print("OpenCV's 49x49: {:.1f} ms\n", 1000 * ratios.seconds("opencv"));
  for (const auto& [name, goal] : large)
    ratios.at_most(fmt::format("{}: {:.0f} ms, over OpenCV's", name, 1000 * ratios.seconds(name)),
                   ratios.speedup("opencv", name), goal, 1.15 * goal);
  ratios.at_most("time of the 3x3 over a copy", ratios.speedup("copy", "3x3"), 3, 3.6);
  for (const Frame& frame : frames) {
    for (const std::string how : {"marked, ", "masked, "}) {
      ratios.at_most("time of a 5x5 with 10% " + how + frame.name,
                     ratios.speedup("5x5, " + frame.name, how + frame.name), 3, 4.4);
    }
  }
  return ratios.exit_status();
}

}  // namespace
}  // namespace axmed::bench

int main(int argc, char** argv) {
  axmed::bench::initialize_in_turns(argc, argv);
  if (argc == 2) return axmed::bench::run(argv[1]);
  fmt::print(stderr, "Usage: bench_windows PHOTOGRAPH\n");
  return 2;
}
