/// An architecture is a way to select a rank from a stream of columns. Each has a file in arch/, and a row in
/// arch/table.cpp.
#pragma once

#include "circuits/spec.hpp"
#include "rtl/module.hpp"
#include "support/table.hpp"

namespace axmed {

/// Whether the beat at the input starts or ends a line. Within a line every enabled clock brings a beat.
struct LineEnds {
  rtl::Value first;
  /// By lane, whether it has the line's last pixel. A replicated or constant border has been made as far as the end of
  /// its beat, so there only the last lane ends a line.
  std::vector<rtl::Value> last;
};

struct Feed {
  rtl::Value data;   ///< A column for each lane, from the left; each has its rows from the top.
  rtl::Size width;   ///< Of a value.
  rtl::Value reset;  ///< If the architecture needs one.
  /// If set, each line gets a border. Without, windows run on across the ends of lines.
  std::optional<LineEnds> ends;

  /// The first so many values of the data.
  [[nodiscard]] std::vector<rtl::Value> words(rtl::Module& m, int count) const;
};

/// Outputs, which appear together `latency` enabled clocks after the inputs.
struct Timed {
  std::vector<rtl::Value> outputs;
  int latency = 0;
};

/// What build() is looking for, at one depth of pipeline.
struct Wanted {
  int pipeline = 1;
  int width = 8;
  Window window;  ///< One column for plain inputs.
  bool slides = false;
  int levels = 0;  ///< Of the textbook network.
  bool standard_cells = false;
};

struct ArchitectureInfo {
  std::string_view name;
  std::string_view options;  ///< Which it takes, of those that not every architecture does.
  /// For a file's header, with its name and its number of comparators.
  std::string_view title = "as a {0} circuit";
  /// It gives the rank itself, whatever the network does, and so stands only for an exact one.
  bool needs_exact = false;
  /// It is the network as it is drawn, on words of any width, so that the cost models describe it.
  bool node_for_node = false;
  bool needs_reset = false;
  bool makes_borders = true;
  /// Throws InputError for what it cannot build.
  void (*check)(const Footprint& footprint, const CircuitSpec& circuit) = nullptr;
  /// An output for each of `spec.pixels` lanes, for the windows whose centres came beats_ahead() steps before the
  /// newest.
  Timed (*build)(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec) = nullptr;
  /// The styles that build() is to try. It sets their architecture and pipeline, and drops those that are refused.
  std::vector<Style> (*variants)(const Wanted& wanted) = nullptr;
};

[[nodiscard]] const Table<ArchitectureInfo>& architectures();

inline void refuse_if(bool fault, std::string_view message) {
  if (fault) throw InputError(std::string(message));
}

/// The feed and the outputs are whole words, whatever bits the architecture keeps.
[[nodiscard]] Timed build_selection(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec);

/// Declares WIDTH. Circuits that are built bit by bit have it fixed.
[[nodiscard]] rtl::Size declare_width(rtl::Module& m, const SelectionSpec& spec);

/// Of each of some whole words, the bits that are kept; and from those, whole words again.
[[nodiscard]] rtl::Value top_bits(rtl::Module& m, rtl::Value words, const SelectionSpec& spec);
[[nodiscard]] rtl::Value refilled(rtl::Module& m, rtl::Value words, const SelectionSpec& spec);

/// The flag of so many enabled clocks ago, from registers with this control.
[[nodiscard]] rtl::Value flag_line(rtl::Module& m, const std::string& name, rtl::Value flag, int clocks,
                                   rtl::Control control);

}  // namespace axmed
