#include "image/filter/coarse.hpp"

#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// Pixels that go through each node together.
constexpr int run = 64;
using Run = std::array<int, run>;

struct Runs {
  using Value = Run;
  int ignored;

  [[nodiscard]] std::pair<Run, Run> min_max(const Run& a, const Run& b) const {
    std::pair<Run, Run> both;
    for (int i = 0; i < run; ++i) {
      const bool swap = b[i] >> ignored < a[i] >> ignored;
      both.first[i] = swap ? b[i] : a[i];
      both.second[i] = swap ? a[i] : b[i];
    }
    return both;
  }
};

}  // namespace

void run_comparing_tops(const FilterTask& task, const Network& net, int ignored, const Buffers& buffers, int first,
                        int last) {
  with_sample(task.format.type, [&]<class Sample>(Sample) {
    const int channels = task.format.channels;
    Runs algebra{ignored};
    std::vector<Run> inputs(net.inputs());
    for (int y = first; y < last; ++y) {
      buffers.stop_if_asked();
      for (int left = 0; left < buffers.width; left += run) {
        for (int channel = 0; channel < channels; ++channel) {
          for (int k = 0; k < net.inputs(); ++k) {
            for (int i = 0; i < run; ++i)  // NOLINTNEXTLINE(bugprone-signed-char-misuse): it is a signed sample
              inputs[k][i] = static_cast<int>(sample_at<Sample>(task.source(buffers, left + i, y, k), channel));
          }
          const Run output = evaluate(net, algebra, std::span<const Run>(inputs));
          for (int i = 0; i < std::min(run, buffers.width - left); ++i)
            set_sample(buffers.out + y * buffers.out_stride, std::ptrdiff_t{left + i} * channels + channel,
                       static_cast<Sample>(output[i]));
        }
      }
    }
  });
  finish_rows(task, buffers, first, last);
}

}  // namespace axmed
