/// A network as a whole circuit: a datapath, or a video core.
#pragma once

#include "axmed/export.hpp"
#include "rtl/module.hpp"

namespace axmed {

struct Circuit {
  std::shared_ptr<const rtl::Module> top;
  int latency = 0;           ///< In clocks. For a core, beside the lines that it waits for.
  int datapath_latency = 0;  ///< From a window's newest column to its result.
};

[[nodiscard]] inline bool is_core(ExportFormat format) {
  return format == ExportFormat::stream || format == ExportFormat::stream_vhdl;
}

/// Whether the architecture gives the rank itself, whatever the network does, and so stands only for an exact one.
[[nodiscard]] inline bool ignores_network(Architecture arch) {
  return arch != Architecture::nodes && arch != Architecture::bitplane;
}

inline constexpr int widest_value = 4096;

/// Of a core's frame. The ports for a size at run time have 16 bits.
[[nodiscard]] inline int longest_side(const ExportParams& params) { return params.runtime_size ? 65535 : 65536; }
/// The least width that holds the value of a constant border.
[[nodiscard]] int border_bits(const ExportParams& params);

/// Throws InputError, which names them, for options that cannot work together. `window` is a column for plain inputs.
void check_circuit(Window window, const ExportParams& params);
[[nodiscard]] bool can_build(Window window, const ExportParams& params);

/// FRAME_WIDTH or FRAME_HEIGHT. VHDL cannot tell those from the ports of a size at run time, so there MAX_ goes first.
[[nodiscard]] std::string frame_parameter(const char* side, const ExportParams& params);

/// The network is pruned, and for a core it slides. The parameters have a name, and have been checked.
[[nodiscard]] Circuit build_datapath(const Network& net, const ExportParams& params);
[[nodiscard]] Circuit build_core(const Network& net, const ExportParams& params);

[[nodiscard]] inline Circuit build_circuit(const Network& net, const ExportParams& params) {
  return is_core(params.format) ? build_core(net, params) : build_datapath(net, params);
}

}  // namespace axmed
