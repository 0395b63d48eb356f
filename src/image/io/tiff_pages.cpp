/// Finds the requested image in a TIFF file, which may also hold previews, further pages or a whole stack of slices.
/// TIFF describes each image by a directory of tags.
#include <fmt/format.h>

#include <charconv>

#include "image/io/codecs.hpp"
#include "image/io/tiff_file.hpp"

namespace axmed {
namespace {

/// A MetaMorph STK file keeps all of its planes behind one directory. This tag has an entry for each plane.
constexpr std::uint32_t metamorph_planes_tag = 33629;

bool is_preview(const Tiff& file) {
  return (file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0;
}

/// Throws InputError if the current directory stands for a stack of slices, of which only one would be read. Such a
/// stack is recognised by the ImageDepth tag, by MetaMorph's tag, or by a description that either gives ImageJ's count
/// of images as more than `pages` or says "truncated": true.
void refuse_stack(const Tiff& file, int pages) {
  const std::string description = file.text(TIFFTAG_IMAGEDESCRIPTION);
  const std::size_t count = description.starts_with("ImageJ=") ? description.find("\nimages=") : std::string::npos;
  int images = 0;
  if (count != std::string::npos)
    std::from_chars(&description[description.find('=', count) + 1], description.data() + description.size(), images);
  const auto depth = file.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH);
  const std::size_t planes = file.custom(metamorph_planes_tag).count;
  const std::string kind = depth > 1        ? fmt::format("a volume of {} slices", depth)
                           : images > pages ? fmt::format("an ImageJ stack of {} slices", images)
                           : planes > 1     ? fmt::format("a MetaMorph stack of {} slices", planes)
                           : description.find("\"truncated\": true") != std::string::npos ? "a stack of slices"
                                                                                          : "";
  if (!kind.empty())
    throw InputError(
        fmt::format("the file holds {} in one page, which cannot be read; save each slice as a page", kind));
}

}  // namespace

int open_page(const Tiff& file, std::optional<int> page) {
  TIFF* const tiff = file.get();
  // libtiff does not count a page that it cannot read. But if the first directory is not the last, a second page
  // exists.
  const int least = TIFFLastDirectory(tiff) == 0 ? 2 : 1;
  const int pages = std::max(static_cast<int>(TIFFNumberOfDirectories(tiff)), least);
  refuse_stack(file, pages);
  if (page) check_page(page, pages);

  // Collect the offsets of the full images and the previews, on the requested page or else on all pages. A page may
  // have subdirectories (SubIFDs). In a DNG file, the page itself is a preview, and the full image is in a
  // subdirectory.
  std::vector<toff_t> full;
  std::vector<toff_t> previews;
  const auto visit = [&] { (is_preview(file) ? previews : full).push_back(TIFFCurrentDirOffset(tiff)); };
  for (int index = page.value_or(1) - 1; index < page.value_or(pages); ++index) {
    if (full.size() > 1 || TIFFSetDirectory(tiff, index) == 0) {
      check_page(page, pages);
      file.require(false);
    }
    visit();
    std::uint16_t count = 0;
    toff_t* offsets = nullptr;
    TIFFGetField(tiff, TIFFTAG_SUBIFD, &count, &offsets);
    for (const toff_t offset : std::vector(offsets, offsets + count)) {
      file.require(TIFFSetSubDirectory(tiff, offset) != 0);
      visit();
    }
  }
  if (full.size() != 1) check_page(page, pages);
  if (full.size() > 1)
    throw InputError(
        fmt::format("one page holds {} full images, which cannot be read; save each as a page", full.size()));
  file.require(TIFFSetSubDirectory(tiff, full.empty() ? previews[0] : full[0]) != 0);
  refuse_stack(file, pages);
  return static_cast<int>(full.size() + previews.size()) - 1;
}

}  // namespace axmed
