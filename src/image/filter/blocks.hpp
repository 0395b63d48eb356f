/// Pieces of one channel of an image, copied with their border into plain arrays.
#pragma once

#include "image/filter/task.hpp"

namespace axmed {

/// The samples of one channel, or of one of Bayer's colours, within rows.
class Layer {
 public:
  /// Without alpha.
  [[nodiscard]] static std::vector<Layer> all(const FilterTask& task, const Buffers& buffers, Region part);

  /// Copies from column x on, which may lie beyond the image as the row may, to places `step` bytes apart.
  void read(int plane, int y, int x, int count, unsigned char* to, std::ptrdiff_t step) const;
  void write(int y, int x, int count, const unsigned char* from, std::ptrdiff_t step) const;
  [[nodiscard]] unsigned char* output(int y, int x) const {
    return buffers->out + y * buffers->out_stride + offset + x * pitch;
  }

  const FilterTask* task;
  const Buffers* buffers;
  std::ptrdiff_t offset;  ///< In bytes, as is the pitch.
  std::ptrdiff_t pitch;
  int width;
  int left;  ///< The part's columns.
  int right;
};

/// Outputs, and all that their windows hold. The windows of the first begin at the first sample.
struct Block {
  int width;
  int height;
  int pitch;  ///< In samples, as is the size.
  int size;
  const unsigned char* in;  ///< Aligned for any sample. The planes' rows take turns.
  unsigned char* out;
  std::ptrdiff_t out_step;  ///< In bytes.
  std::ptrdiff_t out_stride;

  [[nodiscard]] unsigned char* output(int x, int y) const { return out + y * out_stride + x * out_step; }
};

/// Covers the part with blocks of at most so many outputs. Throws LimitError if one is many times the image.
void for_each_block(const FilterTask& task, const Buffers& buffers, Region part, Window most,
                    const std::function<void(const Block&)>& work);

}  // namespace axmed
