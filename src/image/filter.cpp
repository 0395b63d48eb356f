/// Runs a network's passes over an image. Each thread takes a band of rows, and keeps the window's rows, with their
/// borders added, in a ring; so the kernels never meet an edge, a stride or a partial vector.
#include <fmt/core.h>

#include <atomic>
#include <cmath>
#include <cstring>
#include <future>

#include "image/border.hpp"
#include "image/passes.hpp"
#include "network/sliding.hpp"
#include "network/threads.hpp"

namespace axmed {
namespace {

std::atomic<bool> jit_allowed = true;

std::ptrdiff_t round_up(std::ptrdiff_t bytes) {
  constexpr auto step = static_cast<std::ptrdiff_t>(pass_step);
  return (bytes + step - 1) / step * step;
}

/// A pixel with the value in every channel.
std::vector<unsigned char> constant_pixel(PixelFormat format, double value) {
  std::vector<unsigned char> pixel(format.pixel_bytes());
  const auto fill = [&](auto sample) {
    for (int c = 0; c < format.channels; ++c) std::memcpy(&pixel[c * sizeof(sample)], &sample, sizeof(sample));
  };
  const double most = format.type == SampleType::uint8 ? 255 : 65535;
  if (format.type == SampleType::float32 ? !(std::abs(value) <= 3.4e38)
                                         : !(value >= 0 && value <= most && value == std::floor(value))) {
    throw InputError(fmt::format("the image's samples cannot hold the border value {}", value));
  }
  if (format.type == SampleType::uint8) fill(static_cast<std::uint8_t>(value));
  if (format.type == SampleType::uint16) fill(static_cast<std::uint16_t>(value));
  if (format.type == SampleType::float32) fill(static_cast<float>(value));
  return pixel;
}

struct Buffers {
  const unsigned char* in;
  std::ptrdiff_t in_stride;
  unsigned char* out;
  std::ptrdiff_t out_stride;
  int width;
  int height;
};

}  // namespace

void allow_jit(bool allowed) { jit_allowed = allowed; }

struct Filter::State {
  PixelFormat format;
  FilterParams params;
  Window window;
  std::vector<unsigned char> constant;
  std::vector<Kernel> kernels;
  int rows = 0;

  /// Copies an image row so that byte 0 of `to` is the rightmost pixel of the first window.
  void pad_row(const Buffers& buffers, int y, unsigned char* to) const {
    const auto pixel = static_cast<std::ptrdiff_t>(format.pixel_bytes());
    const int right = (window.width - 1) / 2;
    const int source_y = border_source(y, buffers.height, params.border);
    const unsigned char* const row = buffers.in + std::max(source_y, 0) * buffers.in_stride;
    const auto put = [&](int x) {
      const int source_x = source_y < 0 ? -1 : border_source(x, buffers.width, params.border);
      std::copy_n(source_x < 0 ? constant.data() : row + source_x * pixel, pixel, to + (x - right) * pixel);
    };
    for (int x = -(window.width / 2); x < (source_y < 0 ? buffers.width : 0); ++x) put(x);
    if (source_y >= 0) std::memcpy(to - right * pixel, row, buffers.width * pixel);
    for (int x = buffers.width; x < buffers.width + right; ++x) put(x);
  }

  void restore_alpha(const Buffers& buffers, int y) const {
    const std::size_t pixel = format.pixel_bytes();
    for (std::size_t at = pixel - format.sample_bytes(); at < pixel * buffers.width; at += pixel) {
      std::copy_n(buffers.in + y * buffers.in_stride + at, format.sample_bytes(),
                  buffers.out + y * buffers.out_stride + at);
    }
  }

  /// For the border `copy`.
  void restore_edges(const Buffers& buffers, int y) const {
    const std::size_t pixel = format.pixel_bytes();
    const bool inner_row = y >= window.height / 2 && y < buffers.height - (window.height - 1) / 2;
    const int left = inner_row ? std::min(window.width / 2, buffers.width) : buffers.width;
    const int right = std::max(buffers.width - (window.width - 1) / 2, left);
    for (const auto& [first, last] : {std::pair{0, left}, {right, buffers.width}}) {
      std::copy_n(buffers.in + y * buffers.in_stride + first * pixel, (last - first) * pixel,
                  buffers.out + y * buffers.out_stride + first * pixel);
    }
  }

  void run_band(const Buffers& buffers, int first_y, int last_y) const {
    constexpr auto step = static_cast<std::ptrdiff_t>(pass_step);
    const auto pixel = static_cast<std::ptrdiff_t>(format.pixel_bytes());
    const std::ptrdiff_t row_bytes = pixel * buffers.width;
    // Earlier passes start a halo before their tile, and read up to another before that.
    const std::ptrdiff_t halo = round_up((window.width - 1) * pixel);
    // The stored signals of a tile should stay in the first-level cache.
    const int stored = rows - window.height - 1;
    const std::ptrdiff_t tile = std::max(round_up(24'000 / std::max(stored, 1)), 8 * halo + step);
    // An odd number of cache lines, so that the rows do not compete for the same sets.
    const std::ptrdiff_t ring_pitch = (2 * halo + round_up(row_bytes)) | step;
    const std::ptrdiff_t stored_pitch = (2 * halo + std::min(tile, round_up(row_bytes))) | step;
    std::vector<unsigned char> memory(window.height * ring_pitch + (stored + 1) * stored_pitch + step);
    unsigned char* const ring =
        memory.data() + (0 - reinterpret_cast<std::uintptr_t>(memory.data())) % pass_step + 2 * halo;
    const auto ring_row = [&](int index) { return ring + index % window.height * ring_pitch; };
    std::vector<unsigned char*> pointers(rows);
    for (int i = 0; i <= stored; ++i)
      pointers[window.height + i] = ring + window.height * ring_pitch + i * stored_pitch;
    unsigned char* const spare = pointers.back();

    const int above = window.height / 2;
    for (int i = 0; i < window.height - 1; ++i) pad_row(buffers, first_y + i - above, ring_row(first_y + i));
    for (int y = first_y; y < last_y; ++y) {
      pad_row(buffers, y + window.height - 1 - above, ring_row(y + window.height - 1));
      for (std::ptrdiff_t x = 0; x < row_bytes; x += tile) {
        const std::ptrdiff_t bytes = std::min(tile, row_bytes - x);
        const std::ptrdiff_t whole = bytes / step * step;
        unsigned char* const out = buffers.out + y * buffers.out_stride + x;
        for (int i = 0; i < window.height; ++i) pointers[i] = ring_row(y + i) + x;
        for (const Kernel& kernel : std::span(kernels).first(kernels.size() - 1))
          kernel(pointers.data(), -halo, round_up(bytes));
        pointers.back() = out;
        kernels.back()(pointers.data(), 0, whole);
        if (whole == bytes) continue;
        pointers.back() = spare;
        kernels.back()(pointers.data(), whole, whole + step);
        std::memcpy(out + whole, spare + whole, bytes - whole);
      }
      if (params.border == Border::copy) restore_edges(buffers, y);
      if (format.alpha) restore_alpha(buffers, y);
    }
  }
};

Filter::Filter(const Network& net, PixelFormat format, const FilterParams& params) {
  if (format.channels < 1 || format.channels > 4) throw InputError("a pixel has 1 to 4 channels");
  if (params.threads < 0) throw InputError("the number of threads cannot be negative");
  State state{format, params, window_for(net, params.window), constant_pixel(format, params.border_value)};
  state.params.threads = threads_or_cores(params.threads);
  const PassPlan plan = plan_passes(*net.on_window(state.window).sliding(), format.pixel_bytes());
  state.rows = plan.rows;
  for (const Pass& pass : plan.passes) {
    Kernel kernel = jit_allowed ? jit_kernel(pass, format.type) : Kernel();
    state.kernels.push_back(kernel ? std::move(kernel) : interpreted_kernel(pass, format.type));
  }
  state_ = std::make_shared<const State>(std::move(state));
}

void Filter::apply(const void* in, std::ptrdiff_t in_stride, void* out, std::ptrdiff_t out_stride, int width,
                   int height) const {
  if (width < 0 || height < 0 || width > 1 << 29 || height > 1 << 29)
    throw InputError("an image's sides are from 0 to 2^29");
  if (width == 0 || height == 0) return;
  const auto row_bytes = static_cast<std::ptrdiff_t>(state_->format.pixel_bytes() * width);
  if (in == nullptr || out == nullptr ||
      (height > 1 && std::min(std::abs(in_stride), std::abs(out_stride)) < row_bytes)) {
    throw InputError("a buffer is null, or its stride is shorter than a row");
  }
  if (in == out) throw InputError("a filter cannot work in place; give it a second buffer");
  const Buffers buffers{
      static_cast<const unsigned char*>(in), in_stride, static_cast<unsigned char*>(out), out_stride, width, height};

  // A thread takes as long to start as a filter takes for some hundred kilobytes.
  const auto bands = static_cast<int>(
      std::clamp<std::ptrdiff_t>(row_bytes * height >> 18, 1, std::min(state_->params.threads, height)));
  const auto start = [&](int band) { return static_cast<int>(std::int64_t{height} * band / bands); };
  std::vector<std::future<void>> others;
  for (int band = 1; band < bands; ++band) {
    others.push_back(
        std::async(std::launch::async, [&, band] { state_->run_band(buffers, start(band), start(band + 1)); }));
  }
  state_->run_band(buffers, 0, start(1));
  for (auto& other : others) other.get();
}

}  // namespace axmed
