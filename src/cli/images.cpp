#include "cli/images.hpp"

#include <fmt/core.h>

#include "formats/files.hpp"
#include "image/codecs.hpp"

namespace axmed::cli {

void for_each_plane(const std::vector<std::string>& paths,
                    const std::function<void(const std::filesystem::path&, const Plane&)>& visit) {
  std::vector<std::filesystem::path> files;
  for (const std::string& path : paths) {
    std::error_code error;
    const auto found = std::filesystem::is_directory(path, error) ? files_in(path, has_image_extension)
                                                                  : std::vector<std::filesystem::path>{path};
    if (found.empty())
      throw InputError(fmt::format("{}: the folder has no PNG, JPEG, TIFF, BMP, PGM or PPM file", path));
    files.insert(files.end(), found.begin(), found.end());
  }
  for (const std::filesystem::path& file : files) {
    const Image image = read_image(file);
    try {
      visit(file, to_plane(image));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", file.string(), error.what()));
    }
  }
}

}  // namespace axmed::cli
