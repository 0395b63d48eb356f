/// Networks as text and as files. docs/formats.md describes the formats.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "axmed/cost.hpp"
#include "axmed/network.hpp"

namespace axmed {

enum class Format {
  cha,       ///< The AxMED authors' graphs.
  json,      ///< {"N": 3, "nw": [[0,1], ...]}, or a sliding network.
  brackets,  ///< [[0,1],[1,2]] or [(0,1)]; read only.
  colons,    ///< 0:1,1:2; read only.
  lines,     ///< A pair a line; read only.
  source,    ///< Calls such as SORT(p[0], p[1]); read only.
};

struct ReadOptions {
  std::optional<int> rank;       ///< Overrides the rank that the text remembers.
  std::optional<Format> format;  ///< Otherwise told from the content.
  /// For lists of pairs, where the text does not say.
  std::optional<int> inputs;
  std::optional<int> output_wire;  ///< Numbered as the text numbers its wires.
  std::optional<bool> one_based;
  bool order_middle = false;  ///< Adds a comparator on the two middle wires of an even list.
  /// The first and last line, from 1, that hold the network. The rest of the text is ignored.
  std::optional<std::pair<int, int>> lines;
  /// For source text: the names of calls that are swaps, and of calls to pass over.
  std::vector<std::string> swap_calls;
  std::vector<std::string> skipped_calls;
};

struct ReadResult {
  Network network;
  std::vector<std::string> assumptions;  ///< What the text left open, and how it was settled.

  /// Those of the assumptions without which the network may not be what the text computes, such as what an undefined
  /// swap does. A verdict on the text holds only if they do.
  [[nodiscard]] std::vector<std::string> conditions() const;
};

/// `name` stands for the text in error messages.
[[nodiscard]] ReadResult parse_network(std::string_view text, const std::string& name, const ReadOptions& options = {});
[[nodiscard]] ReadResult read_network(const std::filesystem::path& path, const ReadOptions& options = {});

/// A sliding network is unrolled for .cha. Throws InputError if the format cannot hold the network.
[[nodiscard]] std::string to_text(const Network& net, Format format);

/// The format that a file's extension asks for. Throws InputError unless that is .cha or .json.
[[nodiscard]] Format format_for(const std::filesystem::path& path);

/// The extension, .cha or .json, picks the format. The file is written whole or not at all.
void write_network(const Network& net, const std::filesystem::path& path);

/// Writes beside the file and then renames, so a failure, which throws SystemError, leaves any older file whole.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Throws what write_file() would, as far as that can be known before there is anything to write.
void check_writable(const std::filesystem::path& path);

[[nodiscard]] Technology read_technology(const std::filesystem::path& path);
/// `origin` is a note, for people, on where the figures come from.
void write_technology(const Technology& technology, const std::string& origin, const std::filesystem::path& path);

}  // namespace axmed
