/// The --images flag of evaluate and report.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "image/plane.hpp"

namespace axmed::cli {

/// Reads each file, and each image in each folder in order of name, one at a time.
void for_each_plane(const std::vector<std::string>& paths,
                    const std::function<void(const std::filesystem::path&, const Plane&)>& visit);

}  // namespace axmed::cli
