/// Which names a module, an entity or a function may have.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codegen/format.hpp"

namespace axmed {

/// Why the name will not do, if it will not.
[[nodiscard]] std::optional<std::string> name_fault(const std::string& name, const FormatInfo& format);

/// For a format's own check: the words for a name that is reserved, or that a signal has. Those of nodes are known.
[[nodiscard]] std::optional<std::string> taken_fault(const std::string& name, bool reserved, bool is_signal = false);
[[nodiscard]] std::optional<std::string> hardware_name_fault(const std::string& name, const FormatInfo& format);

/// Given the ports and parameters of the circuit. Its inner signals make way for the name by themselves.
[[nodiscard]] std::optional<std::string> port_fault(const std::string& name, const Language& language,
                                                    const std::vector<std::string>& ports);

}  // namespace axmed
