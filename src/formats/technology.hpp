/// A technology's three areas as members of a JSON object, as technology files and sweep folders hold them.
#pragma once

#include "axmed/cost.hpp"
#include "support/json_value.hpp"

namespace axmed {

[[nodiscard]] Technology technology_in(const JsonValue& object);
[[nodiscard]] std::string technology_members(const Technology& technology);

}  // namespace axmed
