/// Kernels only notice a NaN. The windows that hold one are then made again, by sorting.
#include <algorithm>
#include <cmath>

#include "image/filter/band.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

template <class Sample>
class Mender {
 public:
  Mender(const FilterTask& task, const Buffers& buffers)
      : task_(task), buffers_(buffers), channels_(task.format.channels) {}

  [[nodiscard]] Sample at(int x, int y, int channel) const {
    x = border_source(x, buffers_.width, task_.border, task_.step);
    y = border_source(y, buffers_.height, task_.border);
    return x < 0 || y < 0 ? sample_at<Sample>(task_.constant.data(), 0)
                          : sample_at<Sample>(buffers_.in + y * buffers_.in_stride, x * channels_ + channel);
  }

  void mend(int first, int last) {
    const int height = task_.window().height;
    const int width = (task_.window().width - 1) * task_.step + 1;
    const int left = task_.window().width / 2 * task_.step;
    for (int channel = 0; channel < channels_; ++channel) {
      // For each column of the padded image, the lowest row so far that has a NaN.
      std::vector<int> lowest(buffers_.width + width - 1, first - height);
      for (int y = first - height + 1; y < last; ++y) {
        const int newest = y + (height - 1) / 2;
        int latest = -width;  // The last column with a NaN within the window's rows.
        for (int i = 0; i < std::ssize(lowest); ++i) {
          if (std::isnan(at(i - left, newest, channel))) lowest[i] = newest;
          if (lowest[i] >= y - height / 2) latest = i;
          if (const int x = i - width + 1; x >= 0 && y >= first && latest >= x) mend_pixel(x, y, channel);
        }
      }
    }
  }

 private:
  void mend_pixel(int x, int y, int channel) {
    buffers_.stop_if_asked();
    const auto give = [&](Sample value) {
      set_sample(buffers_.out + y * buffers_.out_stride, x * channels_ + channel, value);
    };
    const Sample own = at(x, y, channel);
    if (std::isnan(own) && task_.nans == Nans::keep) return give(own);
    const int inputs = task_.footprint.size();
    values_.clear();
    for (int i = 0; i < inputs; ++i) {
      const auto value = sample_at<Sample>(task_.source(buffers_, x, y, i), channel);
      if (!std::isnan(value)) values_.push_back(value);
    }
    if (values_.empty()) return give(own);
    if (std::ssize(values_) == inputs) return;  // The NaN is in a gap.
    const auto place = values_.begin() + (task_.rank - 1) * (std::ssize(values_) - 1) / (inputs - 1);
    std::ranges::nth_element(values_, place);
    give(*place);
  }

  const FilterTask& task_;
  const Buffers& buffers_;
  std::ptrdiff_t channels_;
  std::vector<Sample> values_;
};

template <class Sample>
bool row_has_nan(const unsigned char* row, std::ptrdiff_t samples, bool or_sign) {
  bool found = false;
  for (std::ptrdiff_t i = 0; i < samples; ++i) {
    const auto value = sample_at<Sample>(row, i);
    found |= std::isnan(value) || (or_sign && std::signbit(value));
  }
  return found;
}

}  // namespace

bool has_nan(const FilterTask& task, const Buffers& buffers, int first, int last, bool or_sign) {
  const auto scan = task.format.type == SampleType::float32 ? row_has_nan<float> : row_has_nan<double>;
  for (int y = first; y < last; ++y) {
    const int row = border_source(y, buffers.height, task.border);
    const std::ptrdiff_t samples = std::ptrdiff_t{buffers.width} * task.format.channels;
    if (row >= 0 && scan(buffers.in + row * buffers.in_stride, samples, or_sign)) return true;
  }
  return scan(task.constant.data(), 1, or_sign);
}

void mend_nans(const FilterTask& task, const Buffers& buffers, int first, int last) {
  if (task.format.type == SampleType::float32) return Mender<float>(task, buffers).mend(first, last);
  Mender<double>(task, buffers).mend(first, last);
}

}  // namespace axmed
