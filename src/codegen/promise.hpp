/// A promise is the statement, in the last comments of a generated hardware file, of what the circuit computes. `axmed
/// check` reads the promise to learn what to prove. The prover checks every part of the promise, and trusts none.
#pragma once

#include "circuits/spec.hpp"

namespace axmed {

struct Promise {
  Network network;
  /// Describes the module that holds the datapath: the top module, or a video core's filter. The border is not part of
  /// the promise. The architecture only chooses the proof, and is null if a file from an earlier release names none.
  SelectionSpec spec;
  int latency = 0;      ///< The datapath's latency, in clock cycles.
  bool resets = false;  ///< Whether the circuit needs a reset before its first input.
  /// Whether the datapath is part of a video core. The promise then covers only windows away from the borders.
  bool in_core = false;
  /// Whether the circuit computes the exact rank without using the network's nodes. `network` then only stands for that
  /// rank, and its nodes are not written.
  bool any_exact = false;
};

/// Returns the promise as comment lines. `comment` is the language's comment marker, which starts each line.
[[nodiscard]] std::string write_promise(const Promise& promise, std::string_view comment);

/// Reads the promise in a file's text. Returns nothing if the text has no promise, or has one of another version.
/// Throws InputError if the promise is malformed.
[[nodiscard]] std::optional<Promise> read_promise(std::string_view text);

}  // namespace axmed
