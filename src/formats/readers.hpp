/// The reader of each network format, and the writers of the formats that axmed saves. io.cpp chooses among them.
///
/// The readers of .cha and of sliding JSON return a Network directly. A list of pairs or a piece of source code may
/// leave things unsaid, such as the number of inputs or the output wire. The readers of these formats return only what
/// the text says, as RawPairs or RawGraph, and resolve() then makes the Network.
#pragma once

#include <optional>
#include <vector>

#include "axmed/io.hpp"
#include "support/json_value.hpp"
#include "support/source.hpp"

namespace axmed {

/// A number from the text, with its byte offset in the text, so that an error message can point at the number.
struct Placed {
  std::int64_t value = 0;
  std::size_t offset = 0;
};

/// What a text says about its wires, before anything is assumed.
struct RawText {
  std::optional<Placed> inputs;  ///< The number of inputs.
  std::optional<Placed> output;  ///< The output wire.
  std::optional<int> rank;
  bool zero_based = false;               ///< Whether the format itself says that wires count from 0.
  std::vector<std::string> assumptions;  ///< What the reader had to assume, in words for the user.

  /// Adds an assumption that no flag can settle, such as what an undefined swap does. A verdict on the text must state
  /// every such condition, and ReadResult::conditions() lists them.
  void add_condition(std::string_view condition);
};

/// A list of comparators, with the wires numbered as in the text. The first wire of a pair gets the minimum.
struct RawPairs : RawText {
  std::vector<std::pair<Placed, Placed>> pairs;

  /// Appends a pair. Throws LimitError if there would be more than `max_nodes` pairs.
  void add(const Source& source, Placed low, Placed high);
};

/// The graph that a piece of source code computes. Signal i is the input on wires[i]. Node k defines the signal
/// wires.size() + 2k, which is its minimum, and the next signal, which is its maximum.
struct RawGraph : RawText {
  std::vector<Placed> wires;  ///< The wire number of each input.
  std::vector<Node> nodes;
  std::vector<Signal> last;      ///< For each entry of `wires`, the signal on that wire when the code ends.
  std::optional<Signal> result;  ///< The signal that the code returns or stores as its result, if any.
};

/// Makes a network from what a reader found. Whatever the text left open is taken from `options`, or is assumed and
/// reported. If there is no safe assumption, this throws an InputError that names the flag to give.
[[nodiscard]] ReadResult resolve(const Source& source, const RawPairs& raw, const ReadOptions& options);
[[nodiscard]] ReadResult resolve(const Source& source, const RawGraph& raw, const ReadOptions& options);

/// Returns checked_rank(inputs, rank). An error message gets the file, line and column of `offset`.
[[nodiscard]] int rank_at(const Source& source, std::size_t offset, int inputs, std::optional<int> rank);

/// Reads a .cha text. `rank`, if given, overrides the rank in the text's comment.
[[nodiscard]] Network read_cha(const Source& source, std::optional<int> rank);
[[nodiscard]] std::string write_cha(const Network& net);

[[nodiscard]] RawPairs read_json_pairs(const Source& source, const JsonValue& root);
/// Throws InputError if the network has fan-out even without its unused nodes, since a pair list cannot express
/// fan-out.
[[nodiscard]] std::string write_json_pairs(const Network& net);

/// Returns whether a JSON text is for read_sliding_json(): the text has the key "format", and lacks the key "nw".
[[nodiscard]] bool is_sliding_json(const JsonValue& root);
[[nodiscard]] Network read_sliding_json(const Source& source, const JsonValue& root, std::optional<int> rank);
[[nodiscard]] std::string write_sliding_json(const Network& net);

/// Tells whether pairs are written in brackets, with colons or one to a line, from the first line that looks like data.
/// Returns nothing if no line of numbers and punctuation is found.
[[nodiscard]] std::optional<Format> pair_text_format(const Source& source);
[[nodiscard]] RawPairs read_pair_text(const Source& source, Format format, const ReadOptions& options);

/// Returns whether the text, read as source code, seems to make at least one comparison.
[[nodiscard]] bool looks_like_code(const Source& source);
/// Reads a network from source code. `source` must be the whole text even if `options.lines` is set, since comments and
/// definitions may start outside the chosen lines.
[[nodiscard]] RawGraph read_code(const Source& source, const ReadOptions& options);

}  // namespace axmed
