/// Networks in source text. Within the function or the lines that are read, every token is understood or refused,
/// since text that is passed over can make right code look wrong, and wrong code look proved.
///
/// This folder is frozen. It may come to refuse more, and send users to `check`, which asks a real compiler; but it
/// learns nothing new.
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
