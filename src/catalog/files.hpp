/// The files under catalog/, which the build embeds.
#pragma once

#include <span>
#include <string_view>

namespace axmed {

struct EmbeddedFile {
  std::string_view stem;  ///< Its name, without folder or extension.
  std::string_view text;
};

[[nodiscard]] std::span<const EmbeddedFile> catalog_files();

}  // namespace axmed
