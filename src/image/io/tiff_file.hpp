/// The wrapper around libtiff that the parts of the TIFF codec share. tiff_stack.cpp finds the images in the file,
/// tiff.cpp reads and writes the pixels, and tiff_tags.cpp reads and writes the metadata.
#pragma once

#include <tiffio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <string>
#include <utility>

#include "axmed/image.hpp"
#include "support/ensure.hpp"
#include "support/large.hpp"

namespace axmed {

/// A TIFF file in memory or on disk, open for reading or for writing. The error handlers belong to this one file, so
/// libtiff's global handlers stay unchanged.
class Tiff {
 public:
  static constexpr const char* reading = "rm";

  /// Opens `bytes` for reading. The bytes must outlive this object.
  explicit Tiff(std::string_view bytes) : view_(bytes), size_(bytes.size()) { open(reading); }
  /// Opens a new file in memory for writing, and reserves `size` bytes for it. `mode` is libtiff's.
  Tiff(const std::string& mode, std::size_t size) {
    reserve_large(written_, size);
    open(mode);
  }
  /// Opens a file on disk, which stays open for longer than this object.
  Tiff(int descriptor, const std::string& mode) : descriptor_(descriptor), size_(lseek(descriptor, 0, SEEK_END)) {
    open(mode);
  }
  ~Tiff() { TIFFClose(handle_); }
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;

  [[nodiscard]] TIFF* get() const { return handle_; }
  [[nodiscard]] toff_t size() const { return size_; }
  /// Returns the errno of a write to disk that failed, or 0.
  [[nodiscard]] int write_error() const { return write_error_; }
  /// Throws InputError, with libtiff's last error message, unless `success` is true.
  void require(bool success) const {
    if (!success) throw InputError("bad or incomplete TIFF data" + (error_.empty() ? "" : ": " + error_));
  }

  /// Call this before decoding pixels. libtiff's decoders fill in missing data and only report a warning or an error.
  /// After this call, any error, and any warning that is not known to be harmless, makes is_whole() false.
  /// All reads also move on by `shift` bytes, to a slice that is stored behind the one that the directory describes.
  void begin_pixels(toff_t shift) {
    error_.clear();
    std::tie(decoding_, shift_) = std::pair{true, shift};
  }
  void end_pixels() { std::tie(decoding_, shift_) = std::pair{false, 0}; }
  [[nodiscard]] bool is_whole() const { return error_.empty(); }

  /// Whether libtiff has tried to read past the end of the file. It only warns if that costs it a tag or a page.
  [[nodiscard]] bool ran_out() const { return ran_out_; }

  /// Sets `bytes` bytes aside at the start of a new file on disk, for the pixels of all pages. ImageJ reads only the
  /// first directory of a stack, and expects the pixels of the other slices to follow without gaps.
  void reserve_pixels(toff_t bytes) {
    next_pixel_ = size_;
    size_ = end_of_pixels_ = size_ + bytes;
  }
  /// Writes the pixels of one strip of the current page. libtiff may swap their bytes in place.
  void write_strip(std::uint32_t strip, std::span<unsigned char> bytes) {
    // libtiff puts a strip at what it takes for the end of the file.
    const bool reserved = end_of_pixels_ > 0;
    ensure(!reserved || next_pixel_ + bytes.size() <= end_of_pixels_, "the pixels fit the room that was set aside");
    const toff_t size = reserved ? std::exchange(size_, next_pixel_) : 0;
    const bool written = TIFFWriteEncodedStrip(handle_, strip, bytes.data(), std::ssize(bytes)) == std::ssize(bytes);
    if (reserved) next_pixel_ = std::exchange(size_, size);
    require(written);
  }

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

  /// The values of a tag that libtiff may not know. There are none if the tag is absent, or has a fixed count.
  struct Custom {
    std::uint32_t count = 0;
    const char* bytes = nullptr;
  };
  [[nodiscard]] Custom custom(ttag_t tag) const {
    const TIFFField* const known = TIFFFindField(handle_, tag, TIFF_ANY);
    Custom values;
    if (known == nullptr || TIFFFieldPassCount(known) == 0) return values;
    if (TIFFFieldSetGetCountSize(known) == 4) {
      TIFFGetField(handle_, tag, &values.count, &values.bytes);
    } else if (std::uint16_t count = 0; TIFFGetField(handle_, tag, &count, &values.bytes) != 0) {
      values.count = count;
    }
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
  void open(const std::string& mode) {
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, this);
    if (mode == reading) TIFFOpenOptionsSetMaxSingleMemAlloc(options, tmsize_t{1} << 30);
    handle_ = TIFFClientOpenExt(
        "image", mode.c_str(), this, read, write, seek, [](thandle_t) { return 0; },
        [](thandle_t file) { return self(file).size_; }, nullptr, nullptr, options);
    TIFFOpenOptionsFree(options);
    require(handle_ != nullptr);
  }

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
    const toff_t at = tiff.at_ + tiff.shift_;
    tiff.ran_out_ |= at >= tiff.size_ || std::cmp_greater(count, tiff.size_ - at);
    if (at >= tiff.size_) return 0;
    const tmsize_t copied = tiff.descriptor_ >= 0
                                ? pread(tiff.descriptor_, to, count, static_cast<off_t>(at))
                                : static_cast<tmsize_t>(tiff.view_.copy(static_cast<char*>(to), count, at));
    tiff.at_ += std::max<tmsize_t>(copied, 0);
    return copied;
  }
  static tmsize_t write(thandle_t file, void* from, tmsize_t count) {
    Tiff& tiff = self(file);
    const auto* const bytes = static_cast<const char*>(from);
    if (tiff.descriptor_ < 0) {
      tiff.written_.resize(std::max<std::size_t>(tiff.written_.size(), tiff.at_));
      tiff.view_ = tiff.written_.replace(tiff.at_, count, bytes, count);
    }
    for (tmsize_t done = 0; tiff.descriptor_ >= 0 && done < count;) {
      const tmsize_t more = pwrite(tiff.descriptor_, bytes + done, count - done, static_cast<off_t>(tiff.at_) + done);
      if (more < 0) tiff.write_error_ = errno;
      if (more < 0) return -1;
      done += more;
    }
    tiff.at_ += count;
    tiff.size_ = std::max(tiff.size_, tiff.at_);
    return count;
  }
  static toff_t seek(thandle_t file, toff_t offset, int from) {
    Tiff& tiff = self(file);
    return tiff.at_ = offset + (from == SEEK_CUR ? tiff.at_ : from == SEEK_END ? tiff.size_ : 0);
  }

  int descriptor_ = -1;    ///< Negative for a file in memory.
  std::string_view view_;  ///< The bytes of a file in memory: those given for reading, or those written so far.
  std::string written_;
  toff_t size_ = 0;
  toff_t at_ = 0;  ///< The offset of the next read or write.
  toff_t shift_ = 0;
  toff_t next_pixel_ = 0;
  toff_t end_of_pixels_ = 0;  ///< 0 unless reserve_pixels() was called.
  bool ran_out_ = false;
  int write_error_ = 0;
  std::string error_;
  bool decoding_ = false;
  TIFF* handle_ = nullptr;
};

/// Decodes slice number `slice` of the current directory, counted from 0. With `as_stored`, a palette's indices are not
/// looked up, and min-is-white samples are not inverted. `no_data` applies unless the directory has its own.
[[nodiscard]] Image read_slice(Tiff& file, int slice, bool as_stored, std::optional<double> no_data);

/// Returns libtiff's mode for writing a file that begins with `first`, and has about `bytes` bytes.
[[nodiscard]] std::string mode_for(const Image& first, std::uint64_t bytes);
/// Writes the image as the file's next page.
void write_page(Tiff& file, const Image& image);

/// ImageJ's look-up tables, labels and display ranges, in the byte order of the file; and the sizes of their parts.
inline constexpr int imagej_data_tag = 50839;
inline constexpr int imagej_counts_tag = 50838;

/// Returns whether a tag of Metadata::tiff_tags describes a whole stack. The others describe a map.
[[nodiscard]] inline bool describes_stack(const TiffTag& tag) {
  return tag.number == TIFFTAG_IMAGEDESCRIPTION || tag.number == imagej_data_tag || tag.number == imagej_counts_tag;
}

/// Reads the metadata of the current directory. Tags that are not kept are named in `Metadata::unread`.
[[nodiscard]] Metadata read_tags(const Tiff& file);
/// Returns the tags that show samples, read as stored, as the current directory shows them: inverted, or through a
/// palette.
[[nodiscard]] std::vector<TiffTag> read_display_tags(const Tiff& file);
/// Sets the tags for the image's metadata and for the meaning of its extra channels.
void write_tags(const Tiff& file, const Image& image);

}  // namespace axmed
