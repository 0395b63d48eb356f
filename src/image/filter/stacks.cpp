/// Implements filter_file(). The slices of a stack are filtered in the order of the file, and only those that the next
/// windows need are kept in memory.
#include <fmt/format.h>

#include <list>

#include "image/filter/images.hpp"
#include "image/io/codecs.hpp"
#include "image/io/pixels.hpp"
#include "image/io/slices.hpp"
#include "support/ensure.hpp"
#include "support/files.hpp"

namespace axmed {
namespace {

/// The Z axis of a stack.
struct Depth {
  int length = 1;
  int stride = 1;  ///< The difference between the numbers of two slices that are neighbours along Z.

  [[nodiscard]] int of(int slice) const { return slice / stride % length; }
};

Depth depth_in(const std::vector<SliceAxis>& axes) {
  Depth depth;
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    if (axis->name == 'Z') return {static_cast<int>(axis->length), depth.stride};
    depth.stride *= static_cast<int>(axis->length);
  }
  return {};
}

/// The slices of the input, with their masks. It keeps the most recently used ones.
class Slices {
 public:
  explicit Slices(const FilterFiles& files) : files_(files), input_(files.input, files.page) {
    if (files.mask.empty()) return;
    masks_.emplace(files.mask, std::nullopt, true);
    if (files.page && masks_->size() > 1) masks_.emplace(files.mask, files.page, true);
    if (masks_->size() == 1) only_mask_ = masks_->read(0);
    refuse_if(!only_mask_ && masks_->size() != input_.size(),
              fmt::format("{}: the `mask` has {} slices, and needs 1, or one for each of the input's {}",
                          files.mask.string(), masks_->size(), input_.size()));
    const auto long_axes = [](const SliceReader& file) {
      std::vector<SliceAxis> axes = file.axes();
      std::erase_if(axes, [](const SliceAxis& axis) { return axis.length == 1; });
      return axes;
    };
    refuse_if(!only_mask_ && long_axes(*masks_).size() > 1 && long_axes(input_).size() > 1 &&
                  long_axes(*masks_) != long_axes(input_),
              files.mask.string() + ": the `mask` has other axes than the input, or has them in another order");
  }

  [[nodiscard]] const SliceReader& input() const { return input_; }

  /// Returns a slice, which stays in memory until `room` other slices have been asked for.
  Slice get(int index, std::size_t room) {
    auto found = std::ranges::find(kept_, index, &Kept::index);
    if (found == kept_.end()) {
      if (kept_.size() >= room) kept_.pop_front();
      found = kept_.insert(kept_.end(), {index, input_.read(index), {}});
      if (masks_) {
        const Image mask = only_mask_ ? *only_mask_ : masks_->read(index);
        found->mask = naming_errors(files_.mask.string(), [&] { return mask_for(found->image, mask); });
      }
    }
    kept_.splice(kept_.end(), kept_, found);
    return {&found->image, masks_ ? found->mask.data() : nullptr};
  }

 private:
  struct Kept {
    int index;
    Image image;
    std::vector<unsigned char> mask;
  };

  const FilterFiles& files_;
  SliceReader input_;
  std::optional<SliceReader> masks_;
  std::optional<Image> only_mask_;
  std::list<Kept> kept_;  ///< The least recently used is first.
};

/// Throws InputError unless all planes of one window have the same size and format.
void check_alike(std::span<const Slice> planes, const Image& own) {
  for (const auto& [image, mask] : planes) {
    refuse_if(image != nullptr && std::tie(image->width, image->height, image->format, image->white) !=
                                      std::tie(own.width, own.height, own.format, own.white),
              "a neighbouring slice differs in size or format, so no `window` can reach through them");
  }
}

FilteredFile filter_slices(const FilterKind& kind, int planes, const FilterFiles& files, const FilterParams& params) {
  refuse_if(planes > 1 && files.page, "a `window` with a depth takes the whole stack, and so no `page`");
  refuse_if(is_same_file(files.mask, files.output),
            files.output.string() + ": the `output` would overwrite the `mask`");
  Slices slices(files);
  FilteredFile report{.slices = slices.input().size()};
  const Depth depth = planes > 1 ? depth_in(slices.input().axes()) : Depth();
  if (planes > 1 && depth.length == 1)
    report.notes.emplace_back("the input has only one slice along Z, and channels and time points are filtered apart");
  // Channels alternate in a file, so each needs its own planes. With many channels, slices are read again instead.
  constexpr int most_channels_kept = 4;
  const std::size_t room = std::size_t{1} * planes * (depth.stride <= most_channels_kept ? depth.stride : 1);
  const int own = planes / 2 + (params.origin.size() == 3 ? params.origin[0] : 0);
  refuse_if(own < 0 || own >= planes, "`origin` lies outside the window");

  std::optional<StackWriter> writer;
  if (report.slices > 1) writer.emplace(files.output, report.slices, slices.input().bytes());
  ImageFilter filter(kind, params, files.interrupt);
  std::vector<Slice> window(planes);
  for (int index = 0; index < report.slices; ++index) {
    if (files.on_progress) files.on_progress(index, report.slices);
    const int z = depth.of(index);
    for (int plane = 0; plane < planes; ++plane) {
      const int source = border_source(z + plane - own, depth.length, params.border);
      window[plane] = source < 0 ? Slice() : slices.get(index + (source - z) * depth.stride, room);
    }
    const Image& image = *window[own].image;
    for (std::string& change : changes_on_writing(image, files.output)) {
      if (std::ranges::count(report.notes, change) == 0) report.notes.push_back(std::move(change));
    }
    if (index == 0) {
      check_writable(files.output);
      if (image.format.alpha && image.metadata.alpha == Alpha::unspecified)
        report.notes.emplace_back("the last channel counts as alpha, and so is not filtered");
      std::tie(report.width, report.height, report.channels) =
          std::tie(image.width, image.height, image.format.channels);
      report.bits = image.metadata.packed ? depth_of(image) : static_cast<int>(8 * image.format.sample_bytes());
    }
    const std::string place = files.input.string() + (writer ? fmt::format(": slice {}", index + 1) : "");
    const Image result = naming_errors(place, [&] {
      check_alike(window, image);
      return filter(window, own);
    });
    writer ? writer->add(result) : write_image(result, files.output);
  }
  if (writer) writer->commit();
  return report;
}

}  // namespace

FilteredFile filter_file(const Network& net, const FilterFiles& files, const FilterParams& params) {
  return filter_slices(net, 1, files, params);
}

FilteredFile filter_file(const RankWindow& window, const FilterFiles& files, const FilterParams& params) {
  refuse_if(window.depths.size() > 1, "a file's stack has one axis for the window's `depths`, which is Z");
  const int planes = window.depths.empty() ? 1 : window.depths[0];
  refuse_if(planes < 1 || planes > window.footprint.window().height,
            "the window's `depths` do not divide its rows into planes");
  return filter_slices(window, planes, files, params);
}

}  // namespace axmed
