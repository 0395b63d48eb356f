/// The wrapper around libtiff that the parts of the TIFF codec share. tiff_pages.cpp finds the image in the file,
/// tiff.cpp reads and writes the pixels, and tiff_tags.cpp reads and writes the metadata.
#pragma once

#include <tiffio.h>

#include <algorithm>
#include <array>
#include <string>

#include "axmed/image.hpp"
#include "support/large.hpp"

namespace axmed {

/// A TIFF file in memory, open for reading or for writing. The error handlers belong to this one file, so libtiff's
/// global handlers stay unchanged.
class Tiff {
 public:
  /// Opens `bytes` for reading; the bytes must outlive this object. If `bytes` is empty, opens a new file for writing
  /// instead, and reserves `size` bytes for that file.
  explicit Tiff(std::string_view bytes, std::size_t size = 0) : view_(bytes) {
    reserve_large(written_, size);
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, this);
    if (!bytes.empty()) TIFFOpenOptionsSetMaxSingleMemAlloc(options, tmsize_t{1} << 30);
    handle_ = TIFFClientOpenExt(
        "image", bytes.empty() ? "w" : "rm", this, read, write, seek, [](thandle_t) { return 0; },
        [](thandle_t file) -> toff_t { return self(file).view_.size(); }, nullptr, nullptr, options);
    TIFFOpenOptionsFree(options);
    require(handle_ != nullptr);
  }
  ~Tiff() { TIFFClose(handle_); }
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;

  [[nodiscard]] TIFF* get() const { return handle_; }
  [[nodiscard]] std::string_view bytes() const { return view_; }
  /// Throws InputError, with libtiff's last error message, unless `success` is true.
  void require(bool success) const {
    if (!success) throw InputError("bad or incomplete TIFF data" + (error_.empty() ? "" : ": " + error_));
  }

  /// Call this before decoding pixels. libtiff's decoders fill in missing data and only report a warning or an error.
  /// After this call, any error, and any warning that is not known to be harmless, makes is_whole() false.
  void begin_pixels() {
    error_.clear();
    decoding_ = true;
  }
  [[nodiscard]] bool is_whole() const { return error_.empty(); }

  /// Completes a file that is being written, and returns its bytes.
  [[nodiscard]] std::string finish() {
    require(TIFFFlush(handle_) == 1);
    return std::move(written_);
  }

  template <class... Values>
  void set(ttag_t tag, Values... values) const {
    require(TIFFSetField(handle_, tag, values...) != 0);
  }

  /// Returns the value of a tag that has a single value. For an absent tag, the result is libtiff's default if there is
  /// one, or else `otherwise`. `Value` must be the type that libtiff uses for the tag.
  template <class Value>
  [[nodiscard]] Value field(ttag_t tag, Value otherwise = 0) const {
    TIFFGetFieldDefaulted(handle_, tag, &otherwise);
    return otherwise;
  }

  /// The values of a tag that libtiff may not know. libtiff gives the number of values of an unknown tag as a 32-bit
  /// count, and custom() returns no values for a tag that is absent or is counted in any other way.
  struct Custom {
    std::uint32_t count = 0;
    const char* bytes = nullptr;
  };
  [[nodiscard]] Custom custom(ttag_t tag) const {
    const TIFFField* const known = TIFFFindField(handle_, tag, TIFF_ANY);
    Custom values;
    if (known != nullptr && TIFFFieldPassCount(known) != 0 && TIFFFieldSetGetCountSize(known) == 4)
      TIFFGetField(handle_, tag, &values.count, &values.bytes);
    return values;
  }

  /// The text of a tag, or an empty string if the tag is absent or is not text.
  [[nodiscard]] std::string text(ttag_t tag) const {
    const TIFFField* const known = TIFFFindField(handle_, tag, TIFF_ASCII);
    if (known == nullptr) return {};
    if (TIFFFieldPassCount(known) == 0) return field<const char*>(tag, "");
    const Custom values = custom(tag);
    return {values.bytes, std::find(values.bytes, values.bytes + values.count, '\0')};
  }

  /// Returns the meaning (an EXTRASAMPLE_ constant) of each channel that follows the colour channels.
  [[nodiscard]] std::span<const std::uint16_t> extra_samples() const {
    std::uint16_t count = 0;
    std::uint16_t* kinds = nullptr;
    TIFFGetField(handle_, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    return {kinds, count};
  }

 private:
  static Tiff& self(void* file) { return *static_cast<Tiff*>(file); }

  static int on_error(TIFF* /*tiff*/, void* file, const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 200> message{};
    if (std::vsnprintf(message.data(), message.size(), format, arguments) > 0) self(file).error_ = message.data();
    return 1;
  }
  /// Records a warning as an error, if pixels are being decoded and the warning contains none of the harmless phrases.
  static int on_warning(TIFF* tiff, void* file, const char* module, const char* format, va_list arguments) {
    constexpr std::array harmless{"Old-style",     "extraneous bytes", "Invalid SOS parameters", "progressive mode",
                                  "JFIF revision", "Adobe color",      "size exceeds expected",  "old-style JPEG"};
    Tiff& own = self(file);
    if (!own.decoding_ || !own.error_.empty()) return 1;
    on_error(tiff, file, module, format, arguments);
    if (std::ranges::any_of(harmless, [&](const char* words) { return own.error_.find(words) != std::string::npos; }))
      own.error_.clear();
    return 1;
  }
  static tmsize_t read(thandle_t file, void* to, tmsize_t count) {
    Tiff& tiff = self(file);
    const std::size_t copied =
        tiff.at_ < tiff.view_.size() ? tiff.view_.copy(static_cast<char*>(to), count, tiff.at_) : 0;
    tiff.at_ += copied;
    return static_cast<tmsize_t>(copied);
  }
  static tmsize_t write(thandle_t file, void* from, tmsize_t count) {
    Tiff& tiff = self(file);
    tiff.written_.resize(std::max<std::size_t>(tiff.written_.size(), tiff.at_));
    tiff.written_.replace(tiff.at_, count, static_cast<const char*>(from), count);
    tiff.at_ += count;
    tiff.view_ = tiff.written_;
    return count;
  }
  static toff_t seek(thandle_t file, toff_t offset, int from) {
    Tiff& tiff = self(file);
    return tiff.at_ = offset + (from == SEEK_CUR ? tiff.at_ : from == SEEK_END ? tiff.view_.size() : 0);
  }

  std::string_view view_;  ///< The file's bytes: those given for reading, or those written so far.
  std::string written_;
  toff_t at_ = 0;  ///< The offset of the next read or write.
  std::string error_;
  bool decoding_ = false;
  TIFF* handle_ = nullptr;
};

/// Makes the full-resolution image of `page` the current directory. Without `page`, the file must hold only one such
/// image. If there are only previews, the first preview is used. Returns the number of previews that were skipped.
/// Throws InputError if reading that image alone would lose other full images, such as the slices of a stack.
int open_page(const Tiff& file, std::optional<int> page);

/// Reads the metadata of the current directory. Tags that are not kept are named in `Metadata::unread`.
[[nodiscard]] Metadata read_tags(const Tiff& file);
/// Sets the tags for the image's metadata and for the meaning of its extra channels.
void write_tags(const Tiff& file, const Image& image);

}  // namespace axmed
