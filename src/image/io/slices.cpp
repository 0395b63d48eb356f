/// Implements SliceReader and StackWriter.
#include "image/io/slices.hpp"

#include <fmt/format.h>

#include "image/io/codecs.hpp"
#include "support/files.hpp"

namespace axmed {

SliceReader::SliceReader(const std::filesystem::path& path, std::optional<int> page, bool as_stored)
    : path_(path), page_(page), as_stored_(as_stored), stream_(nullptr, std::fclose) {
  // Anything that goes wrong here is left for read_file() to report.
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) stream_.reset(std::fopen(path.c_str(), "rb"));
  std::string start(4, '\0');
  const bool streams =
      stream_ && std::fread(start.data(), 1, start.size(), stream_.get()) == start.size() && is_tiff(start, path);
  if (!streams) content_ = read_file(path, largest_image_file);
  if (!streams && !is_tiff(content_, path)) return;
  naming_errors(path_.string(), [&] {
    stack_.emplace(streams ? tiff_.emplace(fileno(stream_.get()), Tiff::reading) : tiff_.emplace(content_), page);
  });
}

std::vector<SliceAxis> SliceReader::axes() const {
  return naming_errors(path_.string(), [&] { return stack_ ? stack_->axes() : std::vector<SliceAxis>(); });
}

Image SliceReader::read(int index) {
  if (!stack_) return decode_image(std::exchange(content_, {}), path_, page_);
  const std::string place = size() == 1 ? path_.string() : fmt::format("{}: slice {}", path_.string(), index + 1);
  return naming_errors(place, [&] { return stack_->read(index, as_stored_); });
}

StackWriter::StackWriter(const std::filesystem::path& path, int slices, std::uint64_t bytes)
    : path_(path), slices_(slices), bytes_(bytes) {
  const std::string extension = extension_of(path);
  if (extension != ".tif" && extension != ".tiff") {
    throw InputError(fmt::format(
        "{}: the input has several pages ({}), and only .tif holds a stack; use that, or choose one with `page`",
        path.string(), slices));
  }
  if (!file_.emplace(path).is_copy())
    throw InputError(path.string() +
                     ": a stack can only be written to an ordinary file, and not to a pipe or a device");
}

void StackWriter::add(const Image& slice) {
  naming_errors(path_.string(), [&] {
    try {
      constexpr std::uint64_t tags_of_page = 2000;
      if (!tiff_)
        tiff_.emplace(file_->descriptor(), mode_for(slice, bytes_ + slices_ * tags_of_page)).reserve_pixels(bytes_);
      write_page(*tiff_, slice);
    } catch (const InputError&) {
      // libtiff does not say whether the disk was at fault. If it could not even begin the file, it was.
      if (tiff_) errno = tiff_->write_error();
      file_->require(tiff_ && errno == 0);
      throw;
    }
  });
}

void StackWriter::commit() {
  tiff_.reset();
  file_->commit();
}

}  // namespace axmed
