/// Applies PNG's row filters with vector code, and compresses all the rows at once with libdeflate. A row filter stores
/// each byte as its difference from a prediction. Each row gets the filter with the smallest sum of absolute
/// differences.
#include "image/io/png_rows.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>

#include "support/large.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/io/png_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Writes to `out` the differences between a row and its prediction, and returns the sum of their absolute values, with
/// the differences read as signed bytes. `prediction` is PNG's filter type: 0 predicts zero, 1 the byte `a` of the
/// pixel to the left, 2 the byte `b` above, and 4 is the Paeth predictor.
///
/// `pixel` and `bytes` are the sizes in bytes of a pixel and of a row. `row` and `above` must each be preceded by one
/// pixel of zeros, and all three buffers must have 64 spare bytes at the end.
template <int prediction>
std::uint64_t differences(const std::uint8_t* row, const std::uint8_t* above, std::size_t pixel, std::size_t bytes,
                          std::uint8_t* out) {
  const hn::CappedTag<std::uint8_t, 64> tag;
  const hn::Repartition<std::uint64_t, decltype(tag)> wide;
  auto sum = hn::Zero(wide);
  for (std::size_t i = 0; i < bytes; i += hn::Lanes(tag)) {
    const auto a = hn::LoadU(tag, row + i - pixel);
    const auto b = hn::LoadU(tag, above + i);
    auto guess = prediction == 0 ? hn::Zero(tag) : prediction == 1 ? a : b;
    // Paeth predicts whichever of a, b and c (above left) is nearest to a + b - c. The three distances are to_a = |b -
    // c|, to_b = |a - c| and to_c = |(a - c) + (b - c)|. To stay within 8 bits, to_c is computed as |to_a - to_b| if
    // the two terms have opposite signs, and otherwise as the saturated sum to_a + to_b.
    if constexpr (prediction == 4) {
      const auto c = hn::LoadU(tag, above + i - pixel);
      const auto to_a = hn::Sub(hn::Max(b, c), hn::Min(b, c));
      const auto to_b = hn::Sub(hn::Max(a, c), hn::Min(a, c));
      const auto nearer = hn::Min(to_a, to_b);
      const auto to_c = hn::IfThenElse(hn::Xor(hn::Lt(a, c), hn::Lt(b, c)), hn::Sub(hn::Max(to_a, to_b), nearer),
                                       hn::SaturatedAdd(to_a, to_b));
      guess = hn::IfThenElse(hn::Lt(to_c, nearer), c, hn::IfThenElse(hn::Eq(to_a, nearer), a, b));
    }
    const auto difference = hn::Sub(hn::LoadU(tag, row + i), guess);
    hn::StoreU(difference, tag, out + i);
    const auto size = hn::Min(difference, hn::Sub(hn::Zero(tag), difference));
    sum = hn::Add(
        sum, hn::SumsOf8(i + hn::Lanes(tag) <= bytes ? size : hn::IfThenElseZero(hn::FirstN(tag, bytes - i), size)));
  }
  return hn::GetLane(hn::SumOfLanes(wide, sum));
}

/// Tries four filters on one row. Writes the best filter's type to out[0], followed by that filter's differences.
void filter_png_row(const std::uint8_t* row, const std::uint8_t* above, std::size_t pixel, std::size_t bytes,
                    std::uint8_t* out) {
  constexpr std::array<std::uint8_t, 4> types{0, 1, 2, 4};
  constexpr std::array ways{differences<0>, differences<1>, differences<2>, differences<4>};
  std::array<std::uint64_t, ways.size()> sums{};
  for (std::size_t i = 0; i < ways.size(); ++i) sums[i] = ways[i](row, above, pixel, bytes, out + 1);
  const auto best = static_cast<std::size_t>(std::ranges::min_element(sums) - sums.begin());
  // `out` already holds the differences of the last filter that was tried.
  if (best + 1 < ways.size()) ways[best](row, above, pixel, bytes, out + 1);
  out[0] = types[best];
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

std::vector<unsigned char> compressed_rows(const Image& image, bool alpha) {
  constexpr std::size_t spare = 64;
  // On photographs, libdeflate's level 1 compresses as well as zlib's level 3. Level 2 takes 1.5 times as long as level
  // 1.
  constexpr int level = 1;
  const std::size_t sample = image.format.sample_bytes();
  const std::size_t pixel = image.format.pixel_bytes() - (image.format.alpha && !alpha ? sample : 0);
  const std::size_t bytes = pixel * image.width;
  std::vector<unsigned char> rows;
  reserve_large(rows, (bytes + 1) * image.height + spare);
  rows.resize((bytes + 1) * image.height + spare);
  std::vector<unsigned char> row(pixel + bytes + spare);
  std::vector<unsigned char> above = row;
  for (int y = 0; y < image.height; ++y) {
    const unsigned char* const from = &image.data[y * image.row_bytes()];
    if (bytes == image.row_bytes()) std::copy_n(from, bytes, &row[pixel]);
    for (int x = 0; bytes < image.row_bytes() && x < image.width; ++x)
      std::copy_n(from + x * (pixel + sample), pixel, &row[(x + 1) * pixel]);
    // PNG stores 16-bit samples with the high byte first.
    if (sample == 2 && std::endian::native == std::endian::little) {
      for (std::size_t i = pixel; i < pixel + bytes; i += 2) std::swap(row[i], row[i + 1]);
    }
    AXMED_VECTORISED(filter_png_row)(&row[pixel], &above[pixel], pixel, bytes, &rows[y * (bytes + 1)]);
    std::swap(row, above);
  }
  rows.resize(rows.size() - spare);

  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  const std::size_t room = libdeflate_zlib_compress_bound(compressor.get(), rows.size());
  const auto packed = std::make_unique_for_overwrite<unsigned char[]>(room);
  return {packed.get(),
          packed.get() + libdeflate_zlib_compress(compressor.get(), rows.data(), rows.size(), packed.get(), room)};
}

}  // namespace axmed
#endif
