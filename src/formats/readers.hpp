/// One reader for each format, and a writer for those that we save.
#pragma once

#include <optional>
#include <vector>

#include "axmed/io.hpp"
#include "support/json_value.hpp"
#include "support/source.hpp"

namespace axmed {

/// A number, and where it stood.
struct Placed {
  std::int64_t value = 0;
  std::size_t offset = 0;
};

/// What a text says about its wires, before anything is assumed.
struct RawText {
  std::optional<Placed> inputs;
  std::optional<Placed> output;
  std::optional<int> rank;
  bool zero_based = false;  ///< Set if the format leaves no doubt.
  std::vector<std::string> assumptions;

  /// An assumption that no flag settles, and that a verdict must therefore carry.
  void add_condition(std::string_view condition);
};

struct RawPairs : RawText {
  std::vector<std::pair<Placed, Placed>> pairs;

  /// Throws LimitError past the limit on nodes.
  void add(const Source& source, Placed low, Placed high);
};

/// What source text computes. Signal i is the input on wires[i], and the nodes' signals follow.
struct RawGraph : RawText {
  std::vector<Placed> wires;
  std::vector<Node> nodes;
  std::vector<Signal> last;  ///< What each of the wires holds in the end.
  std::optional<Signal> result;
};

/// Settles what the text left open, or says which flag will.
[[nodiscard]] ReadResult resolve(const Source& source, const RawPairs& raw, const ReadOptions& options);
[[nodiscard]] ReadResult resolve(const Source& source, const RawGraph& raw, const ReadOptions& options);

/// checked_rank(), with a place in its message.
[[nodiscard]] int rank_at(const Source& source, std::size_t offset, int inputs, std::optional<int> rank);

[[nodiscard]] Network read_cha(const Source& source, std::optional<int> rank);
[[nodiscard]] std::string write_cha(const Network& net);

[[nodiscard]] RawPairs read_json_pairs(const Source& source, const JsonValue& root);
[[nodiscard]] std::string write_json_pairs(const Network& net);

[[nodiscard]] bool is_sliding_json(const JsonValue& root);
[[nodiscard]] Network read_sliding_json(const Source& source, const JsonValue& root, std::optional<int> rank);
[[nodiscard]] std::string write_sliding_json(const Network& net);

/// The form of the first line that holds only numbers and punctuation, if there is one.
[[nodiscard]] std::optional<Format> pair_text_format(const Source& source);
[[nodiscard]] RawPairs read_pair_text(const Source& source, Format format, const ReadOptions& options);

[[nodiscard]] bool looks_like_code(const Source& source);
/// The source is the whole text, since comments and definitions may start outside the chosen lines.
[[nodiscard]] RawGraph read_code(const Source& source, const ReadOptions& options);

}  // namespace axmed
