/// Networks as image filters, and image files.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

inline constexpr std::size_t max_pixels = std::size_t{1} << 28;

enum class SampleType { uint8, uint16, float32 };

/// Channels are interleaved, and samples are in the machine's byte order.
struct PixelFormat {
  SampleType type = SampleType::uint8;
  int channels = 1;    ///< 1 to 4.
  bool alpha = false;  ///< Whether the last channel is alpha, which a filter passes through.

  [[nodiscard]] std::size_t sample_bytes() const { return std::size_t{1} << static_cast<int>(type); }
  [[nodiscard]] std::size_t pixel_bytes() const { return sample_bytes() * channels; }
  friend bool operator==(const PixelFormat&, const PixelFormat&) = default;
};

struct Image {
  int width = 0;
  int height = 0;
  PixelFormat format;
  std::vector<unsigned char> data;  ///< Rows from the top, without gaps.
  int white = 0;                    ///< A PGM or PPM file's maximum, if that is not the type's own.

  [[nodiscard]] std::size_t row_bytes() const { return format.pixel_bytes() * width; }
};

/// What lies beyond the edge of a b c d.
enum class Border {
  replicate,  ///< a a a | a b c d: SciPy's nearest, and OpenCV's medianBlur.
  reflect,    ///< c b a | a b c d
  mirror,     ///< d c b | a b c d
  constant,
  copy,  ///< Nothing: a pixel whose window leaves the image passes unchanged.
};

struct FilterParams {
  std::optional<Window> window;  ///< A sliding network's own, or else a square, by default.
  Border border = Border::replicate;
  double border_value = 0;
  int threads = 0;  ///< 0 uses every core.
};

/// A network made ready for pixels of one format. One filter may be applied from several threads at once.
///
/// Each output is one of its window's values, unchanged. A window with a NaN in it gives a value of no stated rank,
/// perhaps the NaN; other windows are not affected. An even side reaches one pixel further up or left, as in SciPy.
class Filter {
 public:
  Filter(const Network& net, PixelFormat format, const FilterParams& params = {});

  /// Strides are in bytes, and may be negative. The two buffers must not overlap.
  void apply(const void* in, std::ptrdiff_t in_stride, void* out, std::ptrdiff_t out_stride, int width,
             int height) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

[[nodiscard]] Image filter(const Network& net, const Image& image, const FilterParams& params = {});

/// PNG, JPEG, TIFF, PBM, PGM or PPM. Palettes and depths under 8 bits are expanded. A TIFF file with several pages
/// needs `page`, which counts from 1.
[[nodiscard]] Image read_image(const std::filesystem::path& path, std::optional<int> page = std::nullopt);

/// The extension picks the format. Throws InputError if that would lose depth, colour or alpha.
void write_image(const Image& image, const std::filesystem::path& path);

}  // namespace axmed
