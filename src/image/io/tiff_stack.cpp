/// Implements TiffStack, and decode_tiff() on top of it.
#include "image/io/tiff_stack.hpp"

#include <fmt/format.h>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"

namespace axmed {
namespace {

/// A MetaMorph STK file keeps all of its planes behind one directory. This tag has an entry for each plane.
constexpr std::uint32_t metamorph_planes_tag = 33629;
constexpr std::int64_t most_slices = 1 << 22;

SliceShape shape_of(const Tiff& file) {
  const std::int64_t samples = std::max<int>(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL), 1);
  // A larger image is refused later. Until then, products of its sides must not overflow.
  const auto width = std::clamp<std::int64_t>(file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH), 1, max_pixels);
  return {.height = std::min<std::int64_t>(file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH), max_pixels / width),
          .width = width,
          .samples = samples,
          .channels = file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_PALETTE ? 3 : samples,
          .planar = file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE};
}

std::optional<StackDescription> description_of(const Tiff& file) {
  return parse_description(file.text(TIFFTAG_IMAGEDESCRIPTION), shape_of(file));
}

/// Returns whether the strips of the current directory are uncompressed, and follow each other without gaps.
bool has_plain_strips(const Tiff& file) {
  TIFF* const tiff = file.get();
  bool adjoin = TIFFIsTiled(tiff) == 0 && file.field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_NONE;
  for (std::uint32_t i = 1; adjoin && i < TIFFNumberOfStrips(tiff); ++i)
    adjoin = TIFFGetStrileOffset(tiff, i) == TIFFGetStrileOffset(tiff, i - 1) + TIFFGetStrileByteCount(tiff, i - 1);
  return adjoin;
}

/// Returns the number of slices that the current directory holds. Throws InputError if they cannot all be read.
std::int64_t slices_in(const Tiff& file, bool is_only_page) {
  const std::int64_t depth = file.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH);
  std::int64_t slices = std::max<std::int64_t>({depth, file.custom(metamorph_planes_tag).count, 1});
  if (const std::optional<StackDescription> stack = description_of(file); stack && stack->may_be_in_one_page) {
    // Of several pages, only tifffile's can stand for more than one slice each.
    if (is_only_page || !stack->rewritten.starts_with("ImageJ=")) slices = std::max(slices, stack->slices());
  }
  if (slices == 1 || (slices == depth && TIFFIsTiled(file.get()) != 0)) return slices;
  if (!has_plain_strips(file) || (depth > 1 && shape_of(file).planar && shape_of(file).samples > 1)) {
    throw InputError(fmt::format(
        "the file holds {} slices in one page, compressed or out of order, which cannot be read; save each as a page",
        slices));
  }
  return slices;
}

}  // namespace

TiffStack::TiffStack(Tiff& file, std::optional<int> page) : file_(file) {
  TIFF* const tiff = file.get();
  const bool is_only_page = TIFFLastDirectory(tiff) != 0;
  const bool counts_slices = slices_in(file, is_only_page) > 1;
  const std::optional<StackDescription> first = description_of(file);
  if (first && first->slices() > 1) shared_ = read_tags(file);
  is_measurement_ = !page && first && first->slices() > 1 && first->rewritten.starts_with("ImageJ=");
  refuse_if(!page && first && first->slices() > 1 && !first->has_whole_slices,
            "the file's pages do not run along its axes Y and X; save it with those as the last axes");
  const std::size_t wanted = page && !counts_slices ? std::max(*page, 1) : SIZE_MAX;
  std::vector<toff_t> pages{TIFFCurrentDirOffset(tiff)};
  while (pages.size() < wanted && TIFFLastDirectory(tiff) == 0) {
    file.require(TIFFReadDirectory(tiff) != 0);
    pages.push_back(TIFFCurrentDirOffset(tiff));
  }
  if (page && !counts_slices) {
    check_page(page, static_cast<int>(pages.size()));
    pages = {pages.back()};
  }
  for (const toff_t directory : pages) add_page(directory, is_only_page);
  refuse_if(file.ran_out(), cut_short);
  if (slices_.empty()) slices_.push_back({previews_.at(0), 0});
  std::erase(previews_, slices_[0].directory);
  if (page && counts_slices) {
    check_page(page, size());
    slices_ = {slices_[*page - 1]};
  }
  is_excerpt_ = page && (counts_slices || !is_only_page);
  if (!page && first && first->may_be_in_one_page && first->slices() > size())
    throw InputError(
        fmt::format("the file's description names {} slices, but the file has {}", first->slices(), size()));
}

/// A page may have subdirectories (SubIFDs). In a DNG file, the page itself is a preview, and the full image is in a
/// subdirectory.
void TiffStack::add_page(toff_t directory, bool is_only_page) {
  move_to(directory);
  std::uint16_t count = 0;
  toff_t* offsets = nullptr;
  TIFFGetField(file_.get(), TIFFTAG_SUBIFD, &count, &offsets);
  std::vector<toff_t> directories(offsets, offsets + count);
  directories.insert(directories.begin(), directory);
  int full = 0;
  for (const toff_t each : directories) {
    move_to(each);
    const bool is_preview = (file_.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0;
    is_preview ? previews_.push_back(each) : add_directory(is_only_page);
    full += is_preview ? 0 : 1;
  }
  if (full > 1)
    throw InputError(fmt::format("one page holds {} full images, which cannot be read; save each as a page", full));
}

void TiffStack::add_directory(bool is_only_page) {
  if (slices_.empty()) description_ = description_of(file_);
  const std::int64_t count = slices_in(file_, is_only_page);
  if (count + size() > most_slices)
    throw LimitError(fmt::format("the file has more slices than the limit of {}", most_slices));
  for (int within = 0; within < count; ++within) slices_.push_back({TIFFCurrentDirOffset(file_.get()), within});
  const SliceShape shape = shape_of(file_);
  const std::int64_t bits = std::clamp<int>(file_.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE), 8, 64);
  const std::int64_t channels = is_measurement_ && !read_display_tags(file_).empty() ? 1 : shape.channels;
  bytes_ += static_cast<std::uint64_t>((shape.width * channels * bits + 7) / 8 * shape.height) * count;
}

void TiffStack::move_to(toff_t directory) {
  if (TIFFCurrentDirOffset(file_.get()) != directory) file_.require(TIFFSetSubDirectory(file_.get(), directory) != 0);
}

std::vector<SliceAxis> TiffStack::axes() const {
  if (!description_ || is_excerpt_) return {{'Z', size()}};
  if (description_->slices() == size()) return description_->axes;
  // Programs that add pages one at a time describe each page as a stack of its own.
  if (description_->slices() == 1) return {{'Z', size()}};
  throw InputError(
      fmt::format("the file's description gives the axes of {} slices, but the file has {}, so its Z axis is unknown",
                  description_->slices(), size()));
}

Image TiffStack::read(int index, bool as_stored) {
  const auto [directory, within] = slices_.at(index);
  move_to(directory);
  const std::vector<TiffTag> display = is_measurement_ ? read_display_tags(file_) : std::vector<TiffTag>();
  Image image = read_slice(file_, within, as_stored || !display.empty(), shared_.no_data);
  Metadata& metadata = image.metadata;
  if (is_excerpt_ && metadata.tiff_tags.empty()) metadata.tiff_tags = shared_.tiff_tags;
  metadata.tiff_tags.insert(metadata.tiff_tags.end(), display.begin(), display.end());
  if (!previews_.empty()) leave_unread(metadata, previews_.size() == 1 ? "the preview" : "the previews");
  // What describes the whole stack goes with the directory's first slice only.
  if (within > 0 || is_excerpt_) std::erase_if(metadata.tiff_tags, describes_stack);
  if (within > 0 && !is_excerpt_) return image;
  const std::optional<StackDescription> stack = is_excerpt_ ? std::nullopt : description_of(file_);
  if (stack && !stack->rewritten.empty()) {
    metadata.tiff_tags.push_back({TIFFTAG_IMAGEDESCRIPTION, TIFF_ASCII, stack->rewritten});
  } else if (!file_.text(TIFFTAG_IMAGEDESCRIPTION).empty()) {
    leave_unread(metadata, "the tag ImageDescription");
  }
  return image;
}

Image decode_tiff(std::string_view bytes, std::optional<int> page) {
  Tiff file(bytes);
  TiffStack stack(file, page);
  check_page(std::nullopt, stack.size());
  return stack.read(0);
}

}  // namespace axmed
