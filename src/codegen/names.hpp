/// Which names a module, an entity or a function may have.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codegen/format.hpp"

namespace axmed {

/// Why the name will not do, if it will not.
[[nodiscard]] std::optional<std::string> name_fault(const std::string& name, const FormatInfo& format);

/// Likewise, given the ports and parameters of the circuit. Its inner signals make way for the name by themselves.
[[nodiscard]] std::optional<std::string> port_fault(const std::string& name, const Language& language,
                                                    const std::vector<std::string>& ports);

}  // namespace axmed
