/// Reads and writes the slices of an image file one at a time, so that a stack need not fit in memory. Only TIFF files
/// can have more than one slice. All error messages name the file.
#pragma once

#include <cstdio>

#include "image/io/tiff_stack.hpp"
#include "support/pending_file.hpp"

namespace axmed {

class SliceReader {
 public:
  /// For `page`, see TiffStack. For `as_stored`, see read_slice().
  SliceReader(const std::filesystem::path& path, std::optional<int> page, bool as_stored = false);

  [[nodiscard]] int size() const { return stack_ ? stack_->size() : 1; }
  [[nodiscard]] std::uint64_t bytes() const { return stack_ ? stack_->bytes() : 0; }
  [[nodiscard]] std::vector<SliceAxis> axes() const;
  [[nodiscard]] Image read(int index);

 private:
  std::filesystem::path path_;
  std::optional<int> page_;
  bool as_stored_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_;
  std::string content_;  ///< The whole file, unless it is a TIFF file on disk.
  std::optional<Tiff> tiff_;
  std::optional<TiffStack> stack_;
};

/// Writes a TIFF file with one page for each slice. The file appears only when commit() is called.
class StackWriter {
 public:
  /// The pixels of all slices take at most `bytes`. Throws InputError unless `path` names a TIFF file on disk.
  StackWriter(const std::filesystem::path& path, int slices, std::uint64_t bytes);

  void add(const Image& slice);
  void commit();

 private:
  std::filesystem::path path_;
  int slices_;
  std::uint64_t bytes_;
  std::optional<PendingFile> file_;
  std::optional<Tiff> tiff_;
};

}  // namespace axmed
