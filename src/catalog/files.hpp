/// Gives access to the files under catalog/, which the build embeds in the library. cmake/embed.cmake generates the
/// definition of catalog_files().
#pragma once

#include <algorithm>
#include <span>
#include <string_view>

namespace axmed {

struct EmbeddedFile {
  std::string_view stem;  ///< The file's name, without folder or extension.
  std::string_view text;
};

[[nodiscard]] std::span<const EmbeddedFile> catalog_files();

/// Returns the text of an embedded file, which must exist.
[[nodiscard]] inline std::string_view file_text(std::string_view stem) {
  return std::ranges::find(catalog_files(), stem, &EmbeddedFile::stem)->text;
}

}  // namespace axmed
