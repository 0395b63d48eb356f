/// Parses and rewrites Exif blocks with libexif, builds ICC profiles with Little CMS, and converts resolutions.
#include "image/io/metadata.hpp"

#include <lcms2.h>
#include <libexif/exif-data.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <memory>

#include "support/source.hpp"

namespace axmed {
namespace {

/// An Exif block, parsed by libexif. The block is given without `exif_heading`, and may be empty.
class Exif {
 public:
  explicit Exif(std::string_view block) {
    if (!data_) throw std::bad_alloc();
    // Keep the tags as they are. By default, libexif adds the tags that the standard requires and drops unknown tags.
    exif_data_unset_option(data_.get(), EXIF_DATA_OPTION_FOLLOW_SPECIFICATION);
    exif_data_unset_option(data_.get(), EXIF_DATA_OPTION_IGNORE_UNKNOWN_TAGS);
    if (block.empty()) return;
    const std::string whole = std::string(exif_heading).append(block);
    exif_data_load_data(data_.get(), reinterpret_cast<const unsigned char*>(whole.data()),
                        static_cast<unsigned>(whole.size()));
  }

  /// Returns the first value of a tag in the main image's directory, or nothing if the tag is absent or is not an
  /// unsigned short, long or rational number.
  [[nodiscard]] std::optional<double> number(ExifTag tag) const {
    const ExifEntry* const entry = exif_content_get_entry(main(), tag);
    if (entry == nullptr || entry->size == 0 || entry->size < exif_format_get_size(entry->format)) return std::nullopt;
    if (entry->format == EXIF_FORMAT_SHORT) return exif_get_short(entry->data, order());
    if (entry->format == EXIF_FORMAT_LONG) return exif_get_long(entry->data, order());
    if (entry->format != EXIF_FORMAT_RATIONAL) return std::nullopt;
    const ExifRational ratio = exif_get_rational(entry->data, order());
    return static_cast<double>(ratio.numerator) / ratio.denominator;
  }

  [[nodiscard]] int orientation() const {
    const double value = number(EXIF_TAG_ORIENTATION).value_or(1);
    return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
  }

  /// Counts the tags in all directories.
  [[nodiscard]] unsigned entries() const {
    unsigned count = 0;
    for (const ExifContent* content : data_->ifd) count += content->count;
    return count;
  }

  /// Sets the orientation tag, and returns the serialised block without `exif_heading`.
  std::string saved_with(int orientation) {
    if (ExifEntry* old = exif_content_get_entry(main(), EXIF_TAG_ORIENTATION)) exif_content_remove_entry(main(), old);
    const std::unique_ptr<ExifEntry, void (*)(ExifEntry*)> entry(exif_entry_new(), exif_entry_unref);
    if (!entry) throw std::bad_alloc();
    entry->tag = EXIF_TAG_ORIENTATION;
    exif_content_add_entry(main(), entry.get());
    exif_entry_initialize(entry.get(), EXIF_TAG_ORIENTATION);
    exif_set_short(entry->data, order(), static_cast<ExifShort>(orientation));
    unsigned char* bytes = nullptr;
    unsigned size = 0;
    exif_data_save_data(data_.get(), &bytes, &size);
    const std::unique_ptr<unsigned char, void (*)(void*)> owner(bytes, std::free);
    if (size < exif_heading.size()) throw std::bad_alloc();
    return {reinterpret_cast<const char*>(bytes) + exif_heading.size(), size - exif_heading.size()};
  }

 private:
  [[nodiscard]] ExifContent* main() const { return data_->ifd[EXIF_IFD_0]; }
  [[nodiscard]] ExifByteOrder order() const { return exif_data_get_byte_order(data_.get()); }

  std::unique_ptr<ExifData, void (*)(ExifData*)> data_{exif_data_new(), exif_data_unref};
};

constexpr std::array srgb_chromaticities{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06};

}  // namespace

void read_exif(std::string_view block, Metadata& metadata) {
  if (block.starts_with(exif_heading)) block.remove_prefix(exif_heading.size());
  const Exif exif(block);
  metadata.orientation = exif.orientation();
  if (!metadata.resolution) {
    const double unit = exif.number(EXIF_TAG_RESOLUTION_UNIT).value_or(2);
    set_resolution(metadata,
                   {exif.number(EXIF_TAG_X_RESOLUTION).value_or(0), exif.number(EXIF_TAG_Y_RESOLUTION).value_or(0),
                    unit == 2   ? Resolution::Unit::inch
                    : unit == 3 ? Resolution::Unit::centimetre
                                : Resolution::Unit::none});
  }
  if (exif.entries() != (exif.number(EXIF_TAG_ORIENTATION) ? 1 : 0)) metadata.exif = block;
}

std::string exif_block(const Metadata& metadata) {
  Exif exif(metadata.exif);
  return exif.orientation() == metadata.orientation ? metadata.exif : exif.saved_with(metadata.orientation);
}

std::string profile_of(const Image& image) {
  const Metadata& metadata = image.metadata;
  const auto c = metadata.chromaticities.value_or(srgb_chromaticities);
  const auto near = [](double a, double b) { return std::abs(a - b) < 0.001; };
  const bool usual =
      std::ranges::equal(c, srgb_chromaticities, near) && near(metadata.gamma.value_or(1 / 2.2), 1 / 2.2);
  if (!metadata.profile.empty() || metadata.srgb_intent || usual) return metadata.profile;

  const std::unique_ptr<cmsToneCurve, void (*)(cmsToneCurve*)> curve(
      cmsBuildGamma(nullptr, 1 / metadata.gamma.value_or(1 / 2.2)), cmsFreeToneCurve);
  const std::array curves{curve.get(), curve.get(), curve.get()};
  const cmsCIExyY white{c[0], c[1], 1};
  const cmsCIExyYTRIPLE primaries{{c[2], c[3], 1}, {c[4], c[5], 1}, {c[6], c[7], 1}};
  const std::unique_ptr<void, cmsBool (*)(void*)> profile(image.format.channels > 2
                                                              ? cmsCreateRGBProfile(&white, &primaries, curves.data())
                                                              : cmsCreateGrayProfile(cmsD50_xyY(), curve.get()),
                                                          cmsCloseProfile);
  cmsUInt32Number size = 0;
  if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0)
    throw InputError("the image's gamma and chromaticities make no colour profile; use .png");
  std::string bytes(size, '\0');
  cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
  // Bytes 24 to 35 of the profile hold its creation time. Replace that time with 1 January 2000, so that the same input
  // always gives the same file.
  return bytes.replace(24, 12, std::string_view("\x07\xd0\0\1\0\1\0\0\0\0\0\0", 12));
}

std::array<std::uint32_t, 2> per_metre(const Resolution& resolution) {
  const double factor = resolution.unit == Resolution::Unit::inch ? 1 / 0.0254
                        : resolution.unit == Resolution::Unit::centimetre
                            ? 100
                            : 10'000 / std::max(resolution.x, resolution.y);
  const auto whole = [&](double value) {
    return static_cast<std::uint32_t>(std::clamp(std::round(value * factor), 1.0, 0x1p31 - 1));
  };
  return {whole(resolution.x), whole(resolution.y)};
}

void set_resolution(Metadata& metadata, Resolution resolution) {
  const bool sound = resolution.x > 0 && resolution.y > 0 && std::isfinite(resolution.x + resolution.y);
  if (sound && (resolution.unit != Resolution::Unit::none || resolution.x != 1 || resolution.y != 1))
    metadata.resolution = resolution;
}

void leave_unread(Metadata& metadata, std::string_view what) {
  const std::string name = printable(what);
  if (std::ranges::count(metadata.unread, name) == 0) metadata.unread.push_back(name);
}

}  // namespace axmed
