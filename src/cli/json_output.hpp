/// Adds a command's own fields, such as the file that it wrote, to the library's JSON. Keys are never renamed.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "axmed/json.hpp"

namespace axmed::cli {

using Fields = std::vector<
    std::pair<std::string, std::variant<std::string, bool, double, std::int64_t, std::vector<std::string>>>>;

/// Returns the JSON text `object` with `fields` appended. A field whose key already exists replaces that key's value.
[[nodiscard]] std::string json_with(const Fields& fields, const std::string& object = "{}");

}  // namespace axmed::cli
