/// Which names a module, an entity or a function may have.
#pragma once

#include <optional>
#include <string>

#include "axmed/export.hpp"

namespace axmed {

/// Why the name will not do, if it will not.
[[nodiscard]] std::optional<std::string> name_fault(const std::string& name, ExportFormat format);

}  // namespace axmed
