/// A network as a whole circuit: a datapath, or a video core.
#pragma once

#include "circuits/architecture.hpp"

namespace axmed {

struct Circuit {
  std::shared_ptr<const rtl::Module> top;
  int latency = 0;           ///< In clocks. For a core, beside the lines that it waits for.
  int datapath_latency = 0;  ///< From a window's newest column to its result.
  SelectionSpec datapath;    ///< That of the top, or of a core's filter, with its module's name.
};

inline constexpr int widest_value = 4096;

/// Of a core's frame. The ports for a size at run time have 16 bits.
[[nodiscard]] inline int longest_side(const VideoSpec& video) { return video.runtime_size ? 65535 : 65536; }
/// The least width that holds the value of a constant border.
[[nodiscard]] int border_bits(const SelectionSpec& spec);

/// Throws InputError, which names them, for options that cannot work together. The footprint is a column for plain
/// inputs.
void check_circuit(const Footprint& footprint, const CircuitSpec& circuit);
[[nodiscard]] bool can_build(const Footprint& footprint, const CircuitSpec& circuit);

/// FRAME_WIDTH or FRAME_HEIGHT. VHDL cannot tell those from the ports of a size at run time, so there MAX_ goes first.
[[nodiscard]] std::string frame_parameter(const char* side, const VideoSpec& video);

/// The network is pruned, and for a core it slides. The specification has been checked.
[[nodiscard]] Circuit build_datapath(const Network& net, const CircuitSpec& circuit);
[[nodiscard]] Circuit build_core(const Network& net, const SelectionSpec& spec, const VideoSpec& video);

[[nodiscard]] inline Circuit build_circuit(const Network& net, const CircuitSpec& circuit) {
  return circuit.video ? build_core(net, circuit.selection, *circuit.video) : build_datapath(net, circuit);
}

}  // namespace axmed
