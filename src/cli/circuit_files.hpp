/// The files that export and build write: the code, and perhaps a bench.
#pragma once

#include "command.hpp"

namespace axmed::cli {

void note_odd_bytes(const ExportParams& circuit);
/// Finds whatever would keep the files from being written, and asks for the bench.
void prepare_files(Invocation& given);
/// Writes the bench, and then the code. Returns their names, for people.
std::string write_files(const Exported& exported, const Invocation& given);

/// Whether the circuit is proved or only its network, without a full stop.
[[nodiscard]] std::string proof_note(const Exported& result, const Invocation& given);

}  // namespace axmed::cli
