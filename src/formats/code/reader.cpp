/// Reads a network from source code in C, or in a language that looks like C. The stages are:
///
/// 1. tokens.hpp splits the text into tokens and macro definitions.
/// 2. outline.hpp finds the functions, and chooses the code that holds the network.
/// 3. syntax.hpp parses that code into statements.
/// 4. machine.hpp runs the statements on symbolic inputs, and records each comparator.
/// 5. wires.hpp decides which values are the inputs and the result, and numbers the wires.
///
/// Within the function or the lines that are read, every token is either understood or refused. Skipping text could
/// make correct code look wrong, and wrong code look proved.
///
/// This folder is frozen. The reader may be changed to refuse more code and send users to `check`, which uses a real
/// compiler, but it must not be extended to understand anything new.
#include <fmt/format.h>

#include "formats/code/wires.hpp"

namespace axmed {

bool looks_like_code(const Source& source) { return code::likely_comparisons(code::Text(source).tokens()) > 0; }

RawGraph read_code(const Source& source, const ReadOptions& options) {
  const code::Text text(source);
  const code::Outline outline = code::outline_of(source, text, options);
  try {
    return code::graph_of(source, code::Machine(text, outline, options).run(), outline, options);
  } catch (const code::Refusal& refusal) {
    source.fail(refusal.offset, fmt::format("{} {}; {}, or let 'axmed check' run the code itself",
                                            source.quote(refusal.offset), refusal.cause, refusal.cure));
  }
}

}  // namespace axmed
