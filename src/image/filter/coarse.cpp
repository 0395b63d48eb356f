#include "image/filter/coarse.hpp"

#include "image/filter/border.hpp"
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
    const Window window = task.window;
    const int channels = task.format.channels;
    const auto at = [&](int x, int y, int channel) {
      x = border_source(x, buffers.width, task.border);
      y = border_source(y, buffers.height, task.border);
      return static_cast<int>(x < 0 || y < 0 ? sample_at<Sample>(task.constant.data(), 0)
                                             : sample_at<Sample>(buffers.in + y * buffers.in_stride,
                                                                 std::ptrdiff_t{x} * channels + channel));
    };
    Runs algebra{ignored};
    std::vector<Run> inputs(net.inputs());
    for (int y = first; y < last; ++y) {
      buffers.stop_if_asked();
      for (int left = 0; left < buffers.width; left += run) {
        for (int channel = 0; channel < channels; ++channel) {
          for (int k = 0; k < net.inputs(); ++k) {
            for (int i = 0; i < run; ++i)
              inputs[k][i] =
                  at(left + i + k % window.width - window.width / 2, y + k / window.width - window.height / 2, channel);
          }
          const Run output = evaluate(net, algebra, std::span<const Run>(inputs));
          for (int i = 0; i < std::min(run, buffers.width - left); ++i)
            set_sample(buffers.out + y * buffers.out_stride, std::ptrdiff_t{left + i} * channels + channel,
                       static_cast<Sample>(output[i]));
        }
      }
    }
  });
  pass_through(task, buffers, first, last);
}

void fill_low_bits(const FilterTask& task, int ignored, const Buffers& buffers, int first, int last) {
  with_sample(task.format.type, [&]<class Sample>(Sample) {
    const int channels = task.format.channels;
    for (int y = first; y < last; ++y) {
      unsigned char* const row = buffers.out + y * buffers.out_stride;
      for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{buffers.width} * channels; ++i) {
        if (task.format.alpha && i % channels == channels - 1) continue;
        set_sample(row, i,
                   static_cast<Sample>((static_cast<int>(sample_at<Sample>(row, i)) >> ignored << ignored) +
                                       (1 << (ignored - 1))));
      }
    }
  });
}

}  // namespace axmed
