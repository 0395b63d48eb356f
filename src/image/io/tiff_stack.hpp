/// Finds the full images of a TIFF file, which are called its slices, among its pages and previews.
///
/// TIFF describes each image by a directory of tags. A directory usually holds one slice. It holds several in a volume,
/// and in the stacks that ImageJ, MetaMorph and tifffile can store behind a single directory.
#pragma once

#include "image/io/stack_axes.hpp"
#include "image/io/tiff_file.hpp"

namespace axmed {

class TiffStack {
 public:
  /// With `page`, the stack has only that page. If the file's first directory holds several slices, `page` counts
  /// slices. A file or page that has nothing but previews gives its first preview.
  TiffStack(Tiff& file, std::optional<int> page);

  [[nodiscard]] int size() const { return static_cast<int>(slices_.size()); }
  /// Returns the bytes that the pixels of all slices take in an uncompressed file, or a little more.
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  /// Returns the axes, outermost first. A file that describes none has one, Z. Throws InputError if the description
  /// does not account for the slices.
  [[nodiscard]] std::vector<SliceAxis> axes() const;
  /// Decodes a slice, counted from 0. For `as_stored`, see read_slice().
  [[nodiscard]] Image read(int index, bool as_stored = false);

 private:
  struct Slice {
    toff_t directory = 0;
    int within = 0;  ///< The slice's number within its directory.
  };

  void add_page(toff_t directory, bool is_only_page);
  void add_directory(bool is_only_page);
  void move_to(toff_t directory);

  Tiff& file_;
  std::vector<Slice> slices_;
  std::vector<toff_t> previews_;
  std::optional<StackDescription> description_;  ///< That of the first slice.
  /// The first page's metadata, if that page describes a stack. Its no-data value and georeferencing are for every
  /// slice.
  Metadata shared_;
  /// Whether this is a stack of ImageJ's, whose palette or inversion only says how to show the measured values.
  bool is_measurement_ = false;
  std::uint64_t bytes_ = 0;
  bool is_excerpt_ = false;  ///< Whether the file has other slices, which its description is also about.
};

}  // namespace axmed
