/// Implements the copying of samples between an image and plain arrays, and cuts a region into blocks of similar size.
#include "image/filter/blocks.hpp"

#include <cstring>

#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// Cuts `length` into the fewest pieces that are no longer than `most`, and returns the length of a piece if they are
/// made equal, rounded up.
int piece_of(int length, int most) {
  const int pieces = (length - 1) / most + 1;
  return (length - 1) / pieces + 1;
}

/// Copies `count` samples of a row of `width` samples, starting at column `x`. In the row, the samples are `pitch`
/// bytes apart. `constant` stands for the samples beyond a constant border, and for the whole row if `row` is null.
struct RowReader {
  SampleType type;
  Border border;
  int width;
  std::ptrdiff_t pitch;
  const unsigned char* constant;

  void read(const unsigned char* row, int x, int count, unsigned char* to, std::ptrdiff_t step) const {
    for (int i = 0; i < count;) {
      const int source = row == nullptr ? -1 : border_source(x + i, width, border);
      // Samples inside the image are copied as one run, and so is a row that lies wholly beyond a constant border.
      // Other border samples are copied one at a time.
      const int run = row == nullptr ? count : source >= 0 && source == x + i ? std::min(count - i, width - source) : 1;
      copy_samples(type, run, source < 0 ? constant : row + source * pitch, source < 0 ? 0 : pitch, to + i * step,
                   step);
      i += run;
    }
  }
};

}  // namespace

void copy_samples(SampleType type, int count, const unsigned char* from, std::ptrdiff_t from_step, unsigned char* to,
                  std::ptrdiff_t to_step) {
  with_bits(type, [=]<class Sample>(Sample) {
    if (from_step == sizeof(Sample) && to_step == from_step) {
      std::memcpy(to, from, count * sizeof(Sample));
      return;
    }
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < count; ++i) std::memcpy(to + i * to_step, from + i * from_step, sizeof(Sample));
  });
}

std::vector<Layer> Layer::all(const FilterTask& task, const Buffers& buffers, Region part) {
  const auto sample = static_cast<std::ptrdiff_t>(task.format.sample_bytes());
  const int in_turn = task.format.channels * task.step;
  std::vector<Layer> layers;
  for (int i = 0; i < in_turn; ++i) {
    if (task.format.alpha && i % task.format.channels == task.format.channels - 1) continue;
    const int width = (buffers.width - i / task.format.channels + task.step - 1) / task.step;
    const auto start = [&](int share) { return static_cast<int>(std::int64_t{width} * share / part.shares); };
    const Layer layer{&task, &buffers, i * sample, in_turn * sample, width, start(part.share), start(part.share + 1)};
    if (layer.left < layer.right) layers.push_back(layer);
  }
  return layers;
}

void Layer::read(int plane, int y, int x, int count, unsigned char* to, std::ptrdiff_t step) const {
  const unsigned char* const row = buffers->row(buffers->planes, plane, y, task->border);
  RowReader{.type = task->format.type,
            .border = task->border,
            .width = width,
            .pitch = pitch,
            .constant = task->constant.data()}
      .read(row == nullptr ? nullptr : row + offset, x, count, to, step);
}

void Layer::read_mask(int plane, int y, int x, int count, unsigned char* to) const {
  const auto sample = static_cast<std::ptrdiff_t>(task->format.sample_bytes());
  const unsigned char unmasked = 0;
  const unsigned char* const row = buffers->row(buffers->masks, plane, y, task->border);
  RowReader{
      .type = SampleType::uint8, .border = task->border, .width = width, .pitch = pitch / sample, .constant = &unmasked}
      .read(row == nullptr ? nullptr : row + offset / sample, x, count, to, 1);
}

void Layer::write(int y, int x, int count, const unsigned char* from, std::ptrdiff_t step) const {
  copy_samples(task->format.type, count, from, step, output(y, x), pitch);
}

void for_each_block(const FilterTask& task, const Buffers& buffers, Region part, Window most,
                    const std::function<void(const Block&)>& work) {
  const auto sample = static_cast<std::ptrdiff_t>(task.format.sample_bytes());
  const Window window = task.window();
  const std::int64_t room =
      std::min(spare_samples + std::int64_t{8} * buffers.width * buffers.height * task.planes, std::int64_t{1} << 30);
  const bool masked = buffers.mask != nullptr;
  std::vector<unsigned char> samples;
  std::vector<unsigned char> mask;
  for (const Layer& layer : Layer::all(task, buffers, part)) {
    // Where possible, the width is a whole number of vectors, also for a method that takes several vectors at a time.
    constexpr int vector_group = 128;
    const int even_width = piece_of(layer.right - layer.left, most.width);
    const Window piece{std::min((even_width + vector_group - 1) / vector_group * vector_group, most.width),
                       piece_of(part.last - part.first, most.height)};
    for (int y = part.first; y < part.last; y += piece.height) {
      for (int x = layer.left; x < layer.right; x += piece.width) {
        const int width = std::min(piece.width, layer.right - x);
        const int height = std::min(piece.height, part.last - y);
        const int pitch = width + window.width - 1;
        const int rows = (height + window.height - 1) * task.planes;
        if (std::int64_t{rows} * pitch > room)
          throw LimitError("the window is too large for memory: it is far larger than the image");
        samples.resize(sample * (rows * pitch + block_slack));
        if (masked) mask.resize(rows * pitch + block_slack);
        for (int i = 0; i < rows; ++i) {
          buffers.stop_if_asked();
          const int row = y - task.top + i / task.planes;
          layer.read(i % task.planes, row, x - task.left, pitch, &samples[sample * i * pitch], sample);
          if (masked) layer.read_mask(i % task.planes, row, x - task.left, pitch, &mask[std::size_t{1} * i * pitch]);
        }
        work({.width = width,
              .height = height,
              .pitch = pitch,
              .size = rows * pitch,
              .in = samples.data(),
              .mask = masked ? mask.data() : nullptr,
              .out = layer.output(y, x),
              .out_step = layer.pitch,
              .out_stride = buffers.out_stride});
      }
    }
  }
}

}  // namespace axmed
