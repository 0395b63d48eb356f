/// What the flows for standard cells and for FPGAs share.
#pragma once

#include <optional>

#include "axmed/export.hpp"
#include "synthesis/workshop.hpp"

namespace axmed {

inline constexpr Tool yosys{"yosys", "yosys"};

/// The circuit as Verilog, in a module named top.
[[nodiscard]] std::string top_verilog(const Network& net, ExportParams circuit);

/// The number that follows the last `label` in a tool's output, after `skip` other numbers on that line.
[[nodiscard]] std::optional<double> figure_after(std::string_view output, std::string_view label, int skip = 0);
/// Likewise, but a figure that is missing is the tool's failure.
[[nodiscard]] double required_figure(const Tool& tool, std::string_view output, std::string_view label, int skip = 0);

}  // namespace axmed
