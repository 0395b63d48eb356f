/// What a command adds to the library's JSON, such as the file that it wrote. Keys are never renamed.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "axmed/json.hpp"

namespace axmed::cli {

using Fields = std::vector<
    std::pair<std::string, std::variant<std::string, bool, double, std::int64_t, std::vector<std::string>>>>;

/// A JSON object with these fields after its own.
[[nodiscard]] std::string json_with(const Fields& fields, const std::string& object = "{}");

}  // namespace axmed::cli
