/// Networks as image filters, and image files.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

inline constexpr std::size_t max_pixels = std::size_t{1} << 28;
inline constexpr int max_channels = 1024;
/// Places in a window, gaps included.
inline constexpr int max_window = 1 << 26;

enum class SampleType { uint8, uint16, float32, int8, int16, float64, int32, uint32, int64, uint64 };

/// Channels are interleaved, and samples are in the machine's byte order.
struct PixelFormat {
  SampleType type = SampleType::uint8;
  int channels = 1;    ///< 1 to max_channels.
  bool alpha = false;  ///< Whether the last channel is alpha, which a filter passes through.

  [[nodiscard]] std::size_t sample_bytes() const {
    constexpr std::array<std::size_t, 10> sizes{1, 2, 4, 1, 2, 8, 4, 4, 8, 8};
    return sizes.at(static_cast<std::size_t>(type));
  }
  [[nodiscard]] std::size_t pixel_bytes() const { return sample_bytes() * channels; }
  friend bool operator==(const PixelFormat&, const PixelFormat&) = default;
};

/// What the last channel means, if the format has alpha.
enum class Alpha {
  straight,
  premultiplied,
  keyed,  ///< Pixels of one colour are transparent, and all others opaque.
  unspecified,
};

struct Resolution {
  enum class Unit { none, inch, centimetre };
  double x = 0;  ///< Pixels to the unit.
  double y = 0;
  Unit unit = Unit::none;
};

/// Channels that are more than grey or RGB with alpha, and that only TIFF holds. The colours come first.
struct ChannelLayout {
  /// For signed_lab, a and b are held with half their range added, as lab has them, and so are in order.
  enum class Colours { grey, rgb, inks, lab, signed_lab };
  Colours colours = Colours::grey;
  int extras = 0;       ///< Those after the colours, alpha included.
  int after_alpha = 0;  ///< Those that follow alpha in the file. In an Image it is the last.
};

/// What a file says of how its pixels are to be shown.
struct Metadata {
  int orientation = 1;                                  ///< As in Exif, from 1 to 8.
  std::string profile;                                  ///< An ICC profile, or empty.
  std::optional<double> gamma;                          ///< As in PNG: 1/2.2 is usual, and 1 is linear.
  std::optional<std::array<double, 8>> chromaticities;  ///< x and y of white, red, green and blue.
  std::optional<int> srgb_intent;                       ///< Set if a PNG file says that it is sRGB.
  std::optional<Resolution> resolution;
  Alpha alpha = Alpha::straight;
  std::array<int, 3> key{};         ///< The transparent colour, or first the grey.
  std::string exif;                 ///< The whole block, if it holds more than the orientation.
  std::vector<std::string> unread;  ///< Names of what else the file held.
  std::optional<ChannelLayout> channels;
  bool packed = false;  ///< Whether a TIFF file has only the bits that the image's `white` needs.
  /// The value that marks a pixel without data, from GDAL's TIFF tag. filter() refuses an image that has such pixels.
  std::optional<double> no_data;
};

struct Image {
  int width = 0;
  int height = 0;
  PixelFormat format;
  std::vector<unsigned char> data;  ///< Rows from the top, without gaps.
  int white = 0;                    ///< A PGM, PPM or TIFF file's maximum, if that is not the type's own.
  Metadata metadata;

  [[nodiscard]] std::size_t row_bytes() const { return format.pixel_bytes() * width; }
};

/// What lies beyond the edge of a b c d.
enum class Border {
  replicate,  ///< a a a | a b c d: SciPy's nearest, and OpenCV's medianBlur.
  reflect,    ///< c b a | a b c d
  mirror,     ///< d c b | a b c d
  constant,
  copy,  ///< Nothing: a pixel whose window leaves the image passes unchanged.
  wrap,  ///< b c d | a b c d. Only in software.
};

/// What becomes of a NaN.
enum class Nans {
  keep,  ///< It stays where it is.
  fill,  ///< It is filtered like any other pixel, and so stays only if its whole window is NaN.
};

struct FilterParams {
  std::optional<Window> window;  ///< A sliding network's own, or else a square, by default.
  Border border = Border::replicate;
  double border_value = 0;
  int threads = 0;  ///< 0 uses every core.
  Nans nans = Nans::keep;
  /// The pixels of a circuit with these options, for samples that are whole numbers.
  std::optional<int> keep_bits;
  std::optional<int> compare_bits;
  std::optional<int> depth;  ///< The bits that those count from, if not all of a sample's. Floats need it.
  /// The network's output replaces a pixel only where the two differ by more than this. Floats subtract and compare in
  /// their own type.
  std::optional<double> threshold;
  bool bayer = false;  ///< Each of the four planes of a raw, grey image is filtered as an image of its own.
  std::optional<Footprint> footprint;  ///< For an ordinary network, in place of a window.
  /// How far the window moves up, left and so on, as in SciPy. One for each of its axes, the columns' last.
  std::vector<int> origin;
};

/// One rank, exactly, of a window of any size and any number of dimensions.
struct RankWindow {
  Footprint footprint;      ///< With `depths`, all of its planes, one below the other.
  std::optional<int> rank;  ///< From 1, the smallest. The median by default.
  std::vector<int> depths;  ///< Its sides along the axes of a stack of images, outermost first.
};

/// An axis of two buffers. Strides are in bytes, and may be negative.
struct StackAxis {
  int length = 0;
  std::ptrdiff_t in_stride = 0;
  std::ptrdiff_t out_stride = 0;
};

/// A network or a rank, made ready for pixels of one format. One filter may be applied from several threads at once.
///
/// Each output is one of its window's values, unchanged. A window with NaNs gives the same rank, in proportion, among
/// its other values: exactly, and the lower if that falls between two. An even side reaches one pixel further up or
/// left, as in SciPy.
class Filter {
 public:
  Filter(const Network& net, PixelFormat format, const FilterParams& params = {});
  /// Throws LimitError past max_window.
  Filter(const RankWindow& window, PixelFormat format, const FilterParams& params = {});

  /// Strides are in bytes, and may be negative. The two buffers must not overlap. Once `interrupt` is true, Cancelled
  /// is thrown.
  void apply(const void* in, std::ptrdiff_t in_stride, void* out, std::ptrdiff_t out_stride, int width, int height,
             const std::atomic<bool>* interrupt = nullptr) const;
  /// Likewise for a stack of images. The last of `axes` is their rows, and those just before it meet the window's
  /// `depths`.
  void apply_to_stack(const void* in, void* out, int width, std::span<const StackAxis> axes,
                      const std::atomic<bool>* interrupt = nullptr) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// A file, a folder of them, or an image. Colour is made grey.
using Pictures = std::variant<std::filesystem::path, Image>;

/// A sensor has hot and dead pixels, in the same places in every image and some in pairs, over Gaussian noise.
enum class Noise { salt_and_pepper, random_valued, sensor };

struct StudyParams {
  std::vector<Pictures> images;
  std::vector<Noise> noises{Noise::salt_and_pepper, Noise::random_valued};
  std::vector<double> levels{0.01, 0.05, 0.10, 0.15, 0.20};  ///< The shares of pixels that are hit.
  std::uint64_t seed = 1;
  std::optional<Window> window;                         ///< Each network's own, or a square, by default.
  const std::atomic<bool>* interrupt = nullptr;         ///< Once this is true, Cancelled is thrown.
  std::function<void(const std::string&)> on_progress;  ///< Told of each image as it is begun.
  std::optional<int> keep_bits;                         ///< These two are for evaluate_on_images(), as in FilterParams.
  std::optional<int> compare_bits;
  std::optional<double> threshold;  ///< For that and for run_design(), in the images' own units.
  bool bayer = false;               ///< Each image is raw, and stands for its four planes.
  std::optional<double> sigma;      ///< Of a sensor's Gaussian noise, as a share of the range; 0.01 by default.
};

enum class Reference { clean, exact };

/// How good a filter's output must be, on some pictures with their noise.
struct PictureGoal {
  Reference reference = Reference::clean;  ///< The image without noise, or the exact filter's output.
  std::optional<double> min_psnr;          ///< In dB, pooled over the pictures.
  bool as_good_as_exact = false;           ///< In its place: no worse than the window's exact median.

  [[nodiscard]] bool limits() const { return min_psnr || as_good_as_exact; }
};

/// Against the reference, on parts of the pictures that neither a search nor any choice saw. Beside them, the exact
/// filter's.
struct PictureScores {
  double psnr = 0;
  double ssim = 0;
  double exact_psnr = 0;
  double exact_ssim = 0;
};

/// A seeded 512 by 512 picture with the statistics of a photograph.
[[nodiscard]] Image built_in_picture(std::uint64_t seed = 1);

/// Also minds the kind of alpha, and keeps the metadata.
[[nodiscard]] Image filter(const Network& net, const Image& image, const FilterParams& params = {});
[[nodiscard]] Image filter(const RankWindow& window, const Image& image, const FilterParams& params = {});

/// PNG, JPEG, TIFF, BMP, PBM, PGM or PPM. Palettes and depths under 8 bits are expanded. A file with several pages or
/// frames needs `page`, which counts from 1.
[[nodiscard]] Image read_image(const std::filesystem::path& path, std::optional<int> page = std::nullopt);

/// The extension picks the format. Throws InputError if that would lose depth, colour or alpha.
void write_image(const Image& image, const std::filesystem::path& path);

/// What write_image() would drop, or change so that the picture shows the same, as sentences for the user. Throws as it
/// would for the format.
[[nodiscard]] std::vector<std::string> changes_on_writing(const Image& image, const std::filesystem::path& path);

}  // namespace axmed
