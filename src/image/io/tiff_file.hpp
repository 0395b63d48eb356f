/// What the TIFF codec's parts share: tiff_pages.cpp finds the image, tiff.cpp has its pixels, and tiff_tags.cpp the
/// rest.
#pragma once

#include <tiffio.h>

#include <algorithm>
#include <array>
#include <string>

#include "axmed/image.hpp"
#include "support/large.hpp"

namespace axmed {

/// A TIFF file in memory, with a handler of its own for errors, so that nothing global changes.
class Tiff {
 public:
  /// Without bytes, it is for writing about `size` of them.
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
  void require(bool success) const {
    if (!success) throw InputError("bad or incomplete TIFF data" + (error_.empty() ? "" : ": " + error_));
  }

  /// Decoders fill in what is missing, and only complain. From now on, a complaint makes is_whole() false.
  void begin_pixels() {
    error_.clear();
    decoding_ = true;
  }
  [[nodiscard]] bool is_whole() const { return error_.empty(); }

  [[nodiscard]] std::string finish() {
    require(TIFFFlush(handle_) == 1);
    return std::move(written_);
  }

  template <class... Values>
  void set(ttag_t tag, Values... values) const {
    require(TIFFSetField(handle_, tag, values...) != 0);
  }

  template <class Value>
  [[nodiscard]] Value field(ttag_t tag, Value otherwise = 0) const {
    TIFFGetFieldDefaulted(handle_, tag, &otherwise);
    return otherwise;
  }

  /// The values of a tag that libtiff may not know. It counts those of such a tag in 32 bits.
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

  /// What the last channels are.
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

  std::string_view view_;
  std::string written_;
  toff_t at_ = 0;
  std::string error_;
  bool decoding_ = false;
  TIFF* handle_ = nullptr;
};

/// Moves to the full image of the page, or of the file if there is only one. Returns how many previews it passed over.
/// Throws InputError if reading that image alone would lose others.
int open_page(const Tiff& file, std::optional<int> page);

[[nodiscard]] Metadata read_tags(const Tiff& file);
void write_tags(const Tiff& file, const Image& image);

}  // namespace axmed
