/// Implements ImageFilter and the public function filter().
#include "image/filter/images.hpp"

#include <fmt/format.h>

#include <cmath>
#include <deque>

#include "image/io/codecs.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"
#include "support/ensure.hpp"
#include "support/large.hpp"

namespace axmed {
namespace {

bool has_sample(const Image& image, const std::vector<unsigned char>& sample) {
  const MissingValues test(image.format.type, sample.data());
  for (std::ptrdiff_t i = 0; std::cmp_less(i, image.data.size() / sample.size()); ++i) {
    if ((bits_at(image.format.type, image.data.data(), i) & test.compared) == test.value) return true;
  }
  return false;
}

/// Returns the value that marks the image's missing pixels, if there is one.
std::optional<double> no_data_of(const Image& image, const FilterParams& params) {
  const std::optional<double> value = params.no_data ? params.no_data : image.metadata.no_data;
  if (!value || std::isnan(*value)) return std::nullopt;
  if (params.no_data) return value;
  // A file may declare a value that is out of its samples' range, or that no pixel has. That is no reason to refuse it.
  const auto sample = no_data_sample(image.format.type, *value);
  const bool inexact = image.format.sample_bytes() == 8 && std::abs(*value) >= 0x1p53;
  if (!sample) return inexact ? value : std::nullopt;
  return (params.keep_bits || params.compare_bits) && !has_sample(image, *sample) ? std::nullopt : value;
}

Image filtered(FilterKind kind, const Image& image, const Image* mask, const FilterParams& params) {
  check_image(image);
  const std::vector<unsigned char> bytes = mask == nullptr ? std::vector<unsigned char>() : mask_for(image, *mask);
  return ImageFilter(std::move(kind), params)(std::array{Slice{&image, mask == nullptr ? nullptr : bytes.data()}}, 0);
}

}  // namespace

std::vector<unsigned char> mask_for(const Image& image, const Image& mask) {
  check_image(mask);
  if (mask.width != image.width || mask.height != image.height) {
    throw InputError(fmt::format("the `mask` has {}x{} pixels, and the image has {}x{}", mask.width, mask.height,
                                 image.width, image.height));
  }
  const std::ptrdiff_t channels = image.format.channels;
  const std::ptrdiff_t own_channels = mask.format.channels;
  const std::ptrdiff_t colours = own_channels - (mask.format.alpha ? 1 : 0);
  std::vector<unsigned char> bytes(image.data.size() / image.format.sample_bytes());
  with_sample(mask.format.type, [&]<class Sample>(Sample) {
    for (std::ptrdiff_t pixel = 0; pixel * channels < std::ssize(bytes); ++pixel) {
      for (std::ptrdiff_t c = 0; c < colours; ++c) {
        if (sample_at<Sample>(mask.data.data(), pixel * own_channels + c) == 0) continue;
        const bool alone = own_channels == channels && mask.format.alpha == image.format.alpha;
        std::fill_n(&bytes[pixel * channels + (alone ? c : 0)], alone ? 1 : channels, 1);
      }
    }
  });
  return bytes;
}

const PreparedFilter& ImageFilter::prepared_for(const Image& image) {
  FilterParams own = params_;
  own.no_data = no_data_of(image, params_);
  const auto kind = std::tuple{image.format, image.white, own.no_data};
  if (std::exchange(prepared_for_, kind) == kind && prepared_) return *prepared_;
  if (const int white = image.white; white != 0) {
    refuse_if(own.border_value > white,
              fmt::format("the border value {} is above the image's maximum, {}", own.border_value, white));
    refuse_if(own.threshold > white,
              fmt::format("the `threshold` {} is above the image's maximum, {}", own.threshold.value_or(0), white));
    refuse_if(own.keep_bits && (white & (white + 1)) != 0,
              fmt::format("`keep_bits` could pass the image's maximum, {}", white));
    if (!own.depth) own.depth = depth_of(image);
    if (!own.range) own.range = {0, white};
  }
  return prepared_.emplace(kind_, image.format, own);
}

Image ImageFilter::operator()(std::span<const Slice> slices, int own) {
  const Image& image = *slices[own].image;
  const PreparedFilter& filter = prepared_for(image);
  refuse_if(filter.task().planes != std::ssize(slices), "the stack has fewer axes than the window");
  // Colours that are premultiplied by different alphas cannot be compared, so they are filtered with straight alpha.
  if (image.format.alpha && image.metadata.alpha == Alpha::premultiplied &&
      (slices.size() > 1 || !has_uniform_alpha(image))) {
    std::deque<Image> converted;
    std::vector<Slice> straight(slices.begin(), slices.end());
    for (Slice& slice : straight) {
      if (slice.image != nullptr) slice.image = &converted.emplace_back(with_straight_alpha(*slice.image));
    }
    return premultiplied((*this)(straight, own));
  }
  Image result{image.width, image.height, image.format, {}, image.white, image.metadata};
  reserve_large(result.data, image.data.size());
  result.data.resize(image.data.size());
  const auto stride = static_cast<std::ptrdiff_t>(image.row_bytes());
  Buffers buffers{.in = image.data.data(),
                  .planes = {.stride = stride},
                  .mask = slices[own].mask,
                  .masks = {.stride = std::ptrdiff_t{image.width} * image.format.channels},
                  .out = result.data.data(),
                  .out_stride = stride,
                  .width = image.width,
                  .height = image.height,
                  .interrupt = interrupt_};
  for (const auto& [each, mask] : slices) {
    buffers.planes.images.push_back(each == nullptr ? nullptr : each->data.data());
    buffers.masks.images.push_back(mask);
  }
  filter.run(1, [&](std::int64_t /*image*/) { return buffers; });
  // If the file declares a no-data value, the output must declare the one that was in force.
  if (result.metadata.no_data && filter.task().missing.has_no_data())
    result.metadata.no_data = std::get<2>(prepared_for_);
  return with_alpha_from_key(std::move(result));
}

Image filter(const Network& net, const Image& image, const FilterParams& params) {
  return filtered(net, image, nullptr, params);
}

Image filter(const RankWindow& window, const Image& image, const FilterParams& params) {
  return filtered(window, image, nullptr, params);
}

Image filter(const Network& net, const Image& image, const Image& mask, const FilterParams& params) {
  return filtered(net, image, &mask, params);
}

Image filter(const RankWindow& window, const Image& image, const Image& mask, const FilterParams& params) {
  return filtered(window, image, &mask, params);
}

}  // namespace axmed
