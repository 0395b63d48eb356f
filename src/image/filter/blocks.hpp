/// Copies rectangular pieces of one channel of an image, with their border, into plain arrays. A method that works on
/// these blocks does not have to handle borders, channels or strides of the input.
#pragma once

#include "image/filter/task.hpp"

namespace axmed {

/// A view of the samples of one channel of an image. In a Bayer image, a layer is one of the two colours of the rows.
/// Column numbers count the samples of the layer only.
class Layer {
 public:
  /// Returns every layer that has columns in `part`, except for alpha.
  [[nodiscard]] static std::vector<Layer> all(const FilterTask& task, const Buffers& buffers, Region part);

  /// Copies `count` samples of row `y`, starting at column `x`, to addresses that are `step` bytes apart. The row and
  /// the columns may lie outside the image, where the border rule supplies the samples.
  void read(int plane, int y, int x, int count, unsigned char* to, std::ptrdiff_t step) const;
  /// Like read(), for the bytes of the mask, to consecutive addresses. Nothing is masked beyond a constant border.
  void read_mask(int plane, int y, int x, int count, unsigned char* to) const;
  /// Copies `count` samples, which are `step` bytes apart, to output row `y`, starting at column `x`.
  void write(int y, int x, int count, const unsigned char* from, std::ptrdiff_t step) const;
  [[nodiscard]] unsigned char* output(int y, int x) const {
    return buffers->out + y * buffers->out_stride + offset + x * pitch;
  }

  const FilterTask* task;
  const Buffers* buffers;
  std::ptrdiff_t offset;  ///< Bytes from the start of a row to the layer's first sample.
  std::ptrdiff_t pitch;   ///< Bytes from one sample of the layer to the next.
  int width;              ///< Samples in a whole row of the layer.
  int left;               ///< The region's first column.
  int right;              ///< One past the region's last column.
};

/// A rectangle of `width` by `height` outputs of one layer, with a copy of all the samples that their windows cover.
/// The window of output (0, 0) begins at the first sample.
struct Block {
  int width;
  int height;
  int pitch;                  ///< Samples in one row of `in`.
  int size;                   ///< Samples in all of `in`.
  const unsigned char* in;    ///< Aligned for any sample type. The rows of the planes are interleaved.
  const unsigned char* mask;  ///< One byte for each sample of `in`, or null if there is no mask.
  unsigned char* out;
  std::ptrdiff_t out_step;    ///< Bytes from one output to the next in a row.
  std::ptrdiff_t out_stride;  ///< Bytes from one row of outputs to the next.

  [[nodiscard]] unsigned char* output(int x, int y) const { return out + y * out_stride + x * out_step; }
};

/// Block::in and Block::mask are followed by this many samples that may be read, and whose values mean nothing.
inline constexpr int block_slack = 256;

/// Copies `count` samples. The steps are in bytes, and a `from_step` of 0 repeats one sample.
void copy_samples(SampleType type, int count, const unsigned char* from, std::ptrdiff_t from_step, unsigned char* to,
                  std::ptrdiff_t to_step);

/// Covers each layer of `part` with blocks of at most `most.width` by `most.height` outputs, and calls `work` on each
/// block. Throws LimitError if the samples of a block would take many times the memory of the image.
void for_each_block(const FilterTask& task, const Buffers& buffers, Region part, Window most,
                    const std::function<void(const Block&)>& work);

}  // namespace axmed
