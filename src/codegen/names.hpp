/// Checks the name of a generated module, entity or function.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codegen/format.hpp"

namespace axmed {

/// Returns the reason why `name` cannot be used in this format, or nothing if it can be used.
[[nodiscard]] std::optional<std::string> name_fault(const std::string& name, const FormatInfo& format);

/// Returns a reason if `name` clashes with one of `ports`, which lists the circuit's ports and parameters. The
/// circuit's internal signals need no check, because they are renamed if they clash.
[[nodiscard]] std::optional<std::string> port_fault(const std::string& name, const Language& language,
                                                    const std::vector<std::string>& ports);

}  // namespace axmed
