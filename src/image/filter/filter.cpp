/// Implements the public Filter class, which finds the images of a stack in strided buffers.
#include <algorithm>

#include "image/filter/prepared.hpp"
#include "support/ensure.hpp"

namespace axmed {
namespace {

/// Moves `buffers` from the first image of a stack to image number `image`, and lists the images that the window's
/// planes read there. `axes` are the axes that run from image to image, outermost first.
Buffers moved_to(std::int64_t image, Buffers buffers, std::span<const StackAxis> axes, const PreparedFilter& filter) {
  const FilterTask& task = filter.task();
  const std::span<const Side> depths = filter.depths();
  buffers.planes.images.assign(task.planes, buffers.in);
  if (buffers.mask != nullptr) buffers.masks.images.assign(task.planes, buffers.mask);
  // The loop starts at the innermost axis. `inner` is the number of window planes that the axes visited so far span.
  int inner = 1;
  std::ptrdiff_t mask_stride = buffers.masks.stride * buffers.height;
  for (std::size_t back = 1; back <= axes.size(); ++back) {
    const StackAxis axis = axes[axes.size() - back];
    const auto [depth, own] = back <= depths.size() ? depths[depths.size() - back] : Side{1, 0};
    const auto at = static_cast<int>(std::exchange(image, image / axis.length) % axis.length);
    const auto move = [&, depth = depth, own = own](Planes& planes, std::ptrdiff_t stride) {
      for (int plane = 0; plane < std::ssize(planes.images); ++plane) {
        const int source = border_source(at + plane / inner % depth - own, axis.length, task.border);
        const unsigned char*& top = planes.images[plane];
        top = source < 0 || top == nullptr ? nullptr : top + source * stride;
      }
    };
    move(buffers.planes, axis.in_stride);
    move(buffers.masks, mask_stride);
    buffers.out += at * axis.out_stride;
    inner *= depth;
    mask_stride *= axis.length;
  }
  buffers.in = buffers.planes.images[task.own_plane];
  if (buffers.mask != nullptr) buffers.mask = buffers.masks.images[task.own_plane];
  return buffers;
}

}  // namespace

struct Filter::State : PreparedFilter {
  using PreparedFilter::PreparedFilter;
};

Filter::Filter(const Network& net, PixelFormat format, const FilterParams& params)
    : state_(std::make_shared<State>(net, format, params)) {}

Filter::Filter(const RankWindow& window, PixelFormat format, const FilterParams& params)
    : state_(std::make_shared<State>(window, format, params)) {}

void Filter::apply(const void* in, std::ptrdiff_t in_stride, void* out, std::ptrdiff_t out_stride, int width,
                   int height, const std::atomic<bool>* interrupt) const {
  apply_to_stack(in, out, width, std::array{StackAxis{height, in_stride, out_stride}}, interrupt);
}

void Filter::apply_to_stack(const void* in, void* out, int width, std::span<const StackAxis> axes,
                            const std::atomic<bool>* interrupt) const {
  apply_masked(in, nullptr, out, width, axes, interrupt);
}

void Filter::apply_masked(const void* in, const unsigned char* mask, void* out, int width,
                          std::span<const StackAxis> axes, const std::atomic<bool>* interrupt) const {
  const PixelFormat format = state_->task().format;
  refuse_if(axes.size() <= state_->depths().size(), "the stack has fewer axes than the window");
  const auto checked = [](int side) {
    refuse_if(side < 0 || side > 1 << 29, "an image's sides are from 0 to 2^29");
    return side;
  };
  std::int64_t rows = 1;
  for (const StackAxis& axis : axes) rows *= checked(axis.length);
  if (checked(width) == 0 || rows == 0) return;
  const auto row_bytes = static_cast<std::ptrdiff_t>(format.pixel_bytes() * width);
  const auto overlaps = [&](const StackAxis& axis) {
    return axis.length > 1 && std::min(std::abs(axis.in_stride), std::abs(axis.out_stride)) < row_bytes;
  };
  refuse_if(in == nullptr || out == nullptr || std::ranges::any_of(axes, overlaps),
            "a buffer is null, or its stride is shorter than a row");
  refuse_if(in == out, "a filter cannot work in place; give it a second buffer");
  const StackAxis down = axes.back();
  const Buffers first{.in = static_cast<const unsigned char*>(in),
                      .planes = {.stride = down.in_stride},
                      .mask = mask,
                      .masks = {.stride = std::ptrdiff_t{width} * format.channels},
                      .out = static_cast<unsigned char*>(out),
                      .out_stride = down.out_stride,
                      .width = width,
                      .height = down.length,
                      .interrupt = interrupt};
  state_->run(rows / down.length,
              [&](std::int64_t image) { return moved_to(image, first, axes.first(axes.size() - 1), *state_); });
}

}  // namespace axmed
