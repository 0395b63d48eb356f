/// Converts between TIFF tags and an image's Metadata: orientation, colour information, resolution and the meaning of
/// alpha. GDAL's no-data value is read but not written.
#include <fmt/format.h>

#include <charconv>

#include "image/io/metadata.hpp"
#include "image/io/pixels.hpp"
#include "image/io/tiff_file.hpp"

namespace axmed {
namespace {

/// Names in `metadata.unread` the remaining tags of the current directory, whose values are not kept.
void note_other_tags(TIFF* tiff, Metadata& metadata) {
  // These tags are not reported, because they are either kept in the metadata or describe the layout of the samples.
  constexpr std::array known{TIFFTAG_ICCPROFILE, TIFFTAG_WHITEPOINT, TIFFTAG_PRIMARYCHROMATICITIES,
                             TIFFTAG_YCBCRCOEFFICIENTS, TIFFTAG_INKSET};
  for (int i = 0; i < TIFFGetTagListCount(tiff); ++i) {
    const std::uint32_t tag = TIFFGetTagListEntry(tiff, i);
    if (std::ranges::count(known, static_cast<int>(tag)) > 0) continue;
    const std::string_view name = TIFFFieldName(TIFFFieldWithTag(tiff, tag));
    leave_unread(metadata, name.starts_with("Tag ") ? fmt::format("the tag {}", tag) : fmt::format("the tag {}", name));
  }
  std::array<std::uint16_t*, 3> curves{};
  if (TIFFGetField(tiff, TIFFTAG_TRANSFERFUNCTION, curves.data(), &curves[1], &curves[2]) != 0)
    leave_unread(metadata, "the transfer function");
}

}  // namespace

Metadata read_tags(const Tiff& file) {
  TIFF* const tiff = file.get();
  Metadata metadata;
  metadata.orientation = std::clamp<int>(file.field<std::uint16_t>(TIFFTAG_ORIENTATION), 1, 8);
  std::uint32_t size = 0;
  if (char* profile = nullptr; TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile) != 0)
    metadata.profile.assign(profile, size);
  float* white = nullptr;
  if (float* c = nullptr;
      TIFFGetField(tiff, TIFFTAG_PRIMARYCHROMATICITIES, &c) != 0 && TIFFGetField(tiff, TIFFTAG_WHITEPOINT, &white) != 0)
    metadata.chromaticities = {white[0], white[1], c[0], c[1], c[2], c[3], c[4], c[5]};
  const auto unit =
      std::clamp<int>(file.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT), RESUNIT_NONE, RESUNIT_CENTIMETER);
  set_resolution(metadata, {file.field<float>(TIFFTAG_XRESOLUTION), file.field<float>(TIFFTAG_YRESOLUTION),
                            Resolution::Unit{unit - RESUNIT_NONE}});
  // The first extra channel that has a stated meaning is alpha. A second alpha is filtered like any other channel.
  for (bool found = false; const std::uint16_t kind : file.extra_samples()) {
    if (found && kind != EXTRASAMPLE_UNSPECIFIED)
      leave_unread(metadata, "the meaning of a second alpha, which is filtered");
    if (found) continue;
    metadata.alpha = kind == EXTRASAMPLE_ASSOCALPHA   ? Alpha::premultiplied
                     : kind == EXTRASAMPLE_UNASSALPHA ? Alpha::straight
                                                      : Alpha::unspecified;
    found = kind != EXTRASAMPLE_UNSPECIFIED;
  }
  if (white == nullptr && TIFFGetField(tiff, TIFFTAG_WHITEPOINT, &white) != 0)
    leave_unread(metadata, "the white point");
  if (file.field<std::uint16_t>(TIFFTAG_INKSET) != INKSET_CMYK) leave_unread(metadata, "what the inks are");
  const std::string no_data = file.text(TIFFTAG_GDAL_NODATA);
  const std::size_t first = std::min(no_data.find_first_not_of(" +"), no_data.size());
  if (double value = 0; std::from_chars(&no_data[first], no_data.data() + no_data.size(), value).ec == std::errc())
    metadata.no_data = value;
  note_other_tags(tiff, metadata);
  return metadata;
}

void write_tags(const Tiff& file, const Image& image) {
  const Metadata& metadata = image.metadata;
  if (metadata.orientation != 1) file.set(TIFFTAG_ORIENTATION, metadata.orientation);
  // A gamma is written as part of an ICC profile. Chromaticities alone need no profile, since TIFF has tags for them.
  if (const std::string profile = metadata.gamma ? profile_of(image) : metadata.profile; !profile.empty())
    file.set(TIFFTAG_ICCPROFILE, static_cast<std::uint32_t>(profile.size()), profile.data());
  if (metadata.chromaticities) {
    std::array<float, 8> c{};
    std::ranges::transform(*metadata.chromaticities, c.begin(), [](double value) { return static_cast<float>(value); });
    file.set(TIFFTAG_WHITEPOINT, c.data());
    file.set(TIFFTAG_PRIMARYCHROMATICITIES, &c[2]);
  }
  if (const auto& resolution = metadata.resolution) {
    file.set(TIFFTAG_XRESOLUTION, resolution->x);
    file.set(TIFFTAG_YRESOLUTION, resolution->y);
    file.set(TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE + static_cast<int>(resolution->unit));
  }
  const std::uint16_t alpha = metadata.alpha == Alpha::premultiplied ? EXTRASAMPLE_ASSOCALPHA
                              : metadata.alpha == Alpha::unspecified ? EXTRASAMPLE_UNSPECIFIED
                                                                     : EXTRASAMPLE_UNASSALPHA;
  const ChannelLayout channels = layout_of(image);
  std::vector<std::uint16_t> kinds(channels.extras, EXTRASAMPLE_UNSPECIFIED);
  if (image.format.alpha) kinds.at(channels.extras - 1 - channels.after_alpha) = alpha;
  if (!kinds.empty()) file.set(TIFFTAG_EXTRASAMPLES, channels.extras, kinds.data());
  if (channels.colours == ChannelLayout::Colours::inks && colours_of(image) != 4)
    file.set(TIFFTAG_INKSET, INKSET_MULTIINK);
}

}  // namespace axmed
