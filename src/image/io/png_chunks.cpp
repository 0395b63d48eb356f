/// Splits a PNG file into chunks, and renders the frames of an animated PNG (APNG). Each frame is wrapped up as a small
/// PNG file for decode_png(), and is then drawn on a canvas.
#include "image/io/png_chunks.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "image/io/codecs.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

constexpr std::string_view signature = "\x89PNG\r\n\x1a\n";

/// Reads a big-endian 32-bit integer at offset `at`.
std::uint32_t number_at(std::string_view bytes, std::size_t at) {
  std::uint32_t value = 0;
  for (const char byte : bytes.substr(at, 4)) value = value << 8 | static_cast<unsigned char>(byte);
  return value;
}

std::uint32_t checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// Builds a whole chunk, by putting the length before `type_and_data` and the CRC after it.
std::string chunk_of(const std::string& type_and_data) {
  const auto bytes_of = [](std::size_t value) {
    std::string bytes;
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
    return bytes;
  };
  return bytes_of(type_and_data.size() - 4) + type_and_data + bytes_of(checksum(type_and_data));
}

/// One frame of an animation. Its fcTL (frame control) chunk gives its position, whether it blends with the canvas or
/// replaces it, and what happens to its area before the next frame: the area is kept, cleared to transparent black
/// (is_cleared), or restored to its previous content (is_undone).
struct Frame {
  std::string_view control;  ///< The fcTL chunk's data.
  std::string data;          ///< The compressed pixels, as whole IDAT chunks.

  [[nodiscard]] std::size_t left() const { return number_at(control, 12); }
  [[nodiscard]] std::size_t top() const { return number_at(control, 16); }
  [[nodiscard]] bool is_cleared() const { return control[24] == 1; }
  [[nodiscard]] bool is_undone() const { return control[24] == 2; }
  [[nodiscard]] bool blends() const { return control[25] == 1; }
};

/// Collects the frames in order, and checks the CRC of their chunks. An fdAT chunk becomes an IDAT chunk by dropping
/// its 4-byte sequence number.
std::vector<Frame> frames_of(const std::vector<PngChunk>& chunks) {
  std::vector<Frame> frames;
  for (const auto& [type, data, whole] : chunks) {
    if (type != "fcTL" && type != "fdAT" && type != "IDAT") continue;
    if (checksum(whole.substr(4, whole.size() - 8)) != number_at(whole, whole.size() - 4) ||
        (type == "fcTL" && data.size() != 26) || (type == "fdAT" && data.size() < 4)) {
      throw InputError("bad PNG data: a frame's chunk is damaged");
    }
    if (type == "fcTL") frames.push_back({data});
    if (type == "IDAT" && !frames.empty()) frames.back().data += whole;
    if (type == "fdAT" && !frames.empty()) frames.back().data += chunk_of(std::string("IDAT").append(data.substr(4)));
  }
  return frames;
}

/// Decodes one frame as a PNG file that has the frame's width and height, and the original file's pixel format, palette
/// and transparency.
Image decoded(const std::vector<PngChunk>& chunks, const Frame& frame) {
  std::string file(signature);
  file += chunk_of(std::string("IHDR").append(frame.control.substr(4, 8)).append(chunks[0].data.substr(8)));
  for (const PngChunk& chunk : chunks) {
    if (chunk.type == "PLTE" || chunk.type == "tRNS") file += chunk.whole;
  }
  return decode_png(file + frame.data + chunk_of("IEND"), std::nullopt);
}

/// Composites the pixel `over` onto the pixel `under`, in place. Both have straight alpha in the last channel. With
/// alphas from 0 to 1, let cover = alpha(over) and through = (1 - cover) * alpha(under). The result has alpha = cover +
/// through, and colour = (cover * over + through * under) / (cover + through).
template <class Sample>
void blend(const unsigned char* over, unsigned char* under, int channels) {
  constexpr double opaque = std::numeric_limits<Sample>::max();
  const double cover = sample_at<Sample>(over, channels - 1) / opaque;
  const double through = (1 - cover) * sample_at<Sample>(under, channels - 1) / opaque;
  for (int c = 0; c < channels - 1 && cover > 0; ++c) {
    const double mixed = cover * sample_at<Sample>(over, c) + through * sample_at<Sample>(under, c);
    set_sample(under, c, static_cast<Sample>(std::lround(mixed / (cover + through))));
  }
  set_sample(under, channels - 1, static_cast<Sample>(std::lround((cover + through) * opaque)));
}

/// Draws `part`, the decoded pixels of `frame`, at the frame's position on the canvas. The pixels are composited if
/// `blends` is true, and otherwise copied.
void draw(const Image& part, const Frame& frame, bool blends, Image& canvas) {
  if (frame.left() + part.width > std::size_t{1} * canvas.width ||
      frame.top() + part.height > std::size_t{1} * canvas.height || part.format != canvas.format) {
    throw InputError("bad PNG data: a frame does not fit the picture");
  }
  const std::size_t pixel = part.format.pixel_bytes();
  const auto mix = part.format.type == SampleType::uint8 ? blend<std::uint8_t> : blend<std::uint16_t>;
  for (int y = 0; y < part.height; ++y) {
    const unsigned char* const from = &part.data[y * part.row_bytes()];
    unsigned char* const to = &canvas.data[(frame.top() + y) * canvas.row_bytes() + frame.left() * pixel];
    if (!blends) std::copy_n(from, part.row_bytes(), to);
    for (std::size_t at = 0; blends && at < part.row_bytes(); at += pixel)
      mix(from + at, to + at, part.format.channels);
  }
}

/// Returns whether the default image, in the IDAT chunks, is also the first frame of the animation.
bool first_page_is_a_frame(const std::vector<PngChunk>& chunks) {
  return std::ranges::find(chunks, "fcTL", &PngChunk::type) < std::ranges::find(chunks, "IDAT", &PngChunk::type);
}

}  // namespace

std::vector<PngChunk> png_chunks(std::string_view bytes) {
  std::vector<PngChunk> chunks;
  bytes.remove_prefix(std::min(signature.size(), bytes.size()));
  while (chunks.empty() || chunks.back().type != "IEND") {
    const std::size_t length = number_at(bytes, 0);
    if (bytes.size() < length + 12) throw InputError(cut_short);
    chunks.push_back({bytes.substr(4, 4), bytes.substr(8, length), bytes.substr(0, length + 12)});
    bytes.remove_prefix(length + 12);
  }
  return chunks;
}

int png_pages(const std::vector<PngChunk>& chunks) {
  if (std::ranges::count(chunks, "acTL", &PngChunk::type) == 0) return 1;
  return static_cast<int>(std::ranges::count(chunks, "fcTL", &PngChunk::type)) +
         (first_page_is_a_frame(chunks) ? 0 : 1);
}

Image png_page(const std::vector<PngChunk>& chunks, Image first, int page) {
  Image canvas = std::move(first);
  std::ranges::fill(canvas.data, 0);
  // Pixels that no frame draws are transparent too, so the colour key alone does not describe the canvas.
  if (canvas.metadata.alpha == Alpha::keyed) canvas.metadata.alpha = Alpha::straight;
  std::vector<Frame> frames = frames_of(chunks);
  frames.resize(page - (first_page_is_a_frame(chunks) ? 0 : 1));
  // For each frame before the last, draw only what remains once that frame has been disposed of.
  for (const Frame& frame : frames) {
    Image part = decoded(chunks, frame);
    const bool last = &frame == &frames.back();
    if (!last && frame.is_undone()) continue;
    const bool cleared = !last && frame.is_cleared();
    if (cleared) std::ranges::fill(part.data, 0);
    draw(part, frame, !cleared && frame.blends() && part.format.alpha, canvas);
  }
  return canvas;
}

}  // namespace axmed
