/// Reads the axes of a stack from a TIFF file's description, as ImageJ, OME and tifffile write it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace axmed {

/// An axis that runs from slice to slice.
struct SliceAxis {
  char name = 'Z';  ///< Z for depth, C for channels, T for time, or another letter of tifffile's.
  std::int64_t length = 1;
  friend bool operator==(const SliceAxis&, const SliceAxis&) = default;
};

struct StackDescription {
  std::vector<SliceAxis> axes;  ///< Outermost first.
  /// Whether the file may hold all slices behind its first directory, as ImageJ does above 4 GB.
  bool may_be_in_one_page = false;
  bool has_whole_slices = true;  ///< False if the axes Y or X run from page to page.
  /// The description for a file with one page for each slice, and interleaved channels. It is empty if there can be
  /// none.
  std::string rewritten;

  /// Returns the number of slices, or a number above 2^31 if that is more.
  [[nodiscard]] std::int64_t slices() const;
};

/// The size of one slice.
struct SliceShape {
  std::int64_t height = 0;
  std::int64_t width = 0;
  std::int64_t samples = 1;   ///< In a pixel of the file.
  std::int64_t channels = 1;  ///< In a pixel of the decoded image. There are more than `samples` with a palette.
  bool planar = false;        ///< Whether the file holds each sample in a plane of its own.
};

/// Returns nothing if the text is not a description of one of the known kinds.
[[nodiscard]] std::optional<StackDescription> parse_description(const std::string& text, const SliceShape& slice);

}  // namespace axmed
