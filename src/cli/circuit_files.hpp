/// Helpers for the commands that make circuits, mainly for the files that `export` and `build` write: the code and an
/// optional testbench.
#pragma once

#include "command.hpp"
#include "json_output.hpp"

namespace axmed::cli {

/// Warns if a video core's tdata is not a whole number of bytes, which AXI4-Stream asks for.
void note_odd_bytes(const CircuitSpec& circuit);
/// Throws if an output file cannot be written, or if file names clash. Sets `job.testbench` if a testbench file was
/// named.
void prepare_files(Invocation& given);
/// Writes the testbench, if requested, and then the code. Returns the file names as a phrase for a message.
std::string write_files(const Exported& exported, const Invocation& given);
/// Returns the JSON members that name the output file and the bundle.
[[nodiscard]] Fields file_fields(const Invocation& given);

/// Returns a sentence, without a full stop, that says whether the circuit is proved or only its network.
[[nodiscard]] std::string proof_note(const Exported& result, const Invocation& given);
/// Returns a line that says whether the netlist is proved, or nothing if no proof was asked for.
[[nodiscard]] std::string netlist_note(const Measurement& figures);

}  // namespace axmed::cli
