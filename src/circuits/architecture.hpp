/// The interface of an architecture, and the helpers that architectures share. An architecture is a way to build the
/// circuit that selects a rank from a stream of columns. Each architecture has a file in arch/, and a row in
/// arch/table.cpp.
///
/// A beat is the data of one enabled clock. It has one lane for each pixel that the circuit takes in a clock, and each
/// lane carries one column of the window.
#pragma once

#include "circuits/spec.hpp"
#include "rtl/module.hpp"
#include "support/ensure.hpp"
#include "support/table.hpp"

namespace axmed {

/// Flags that say whether the beat at the input starts or ends an image line. Within a line, every enabled clock brings
/// a beat.
struct LineEnds {
  rtl::Value first;  ///< Whether the beat is the first of its line.
  /// For each lane, whether the lane has the line's last pixel. With a replicated or constant border, the unused lanes
  /// of the last beat already hold the border, so only the last lane ever ends a line.
  std::vector<rtl::Value> last;
};

/// The input signals of an architecture.
struct Feed {
  rtl::Value data;   ///< One column for each lane. The leftmost lane, and in it the top row, is in the low bits.
  rtl::Size width;   ///< The bit width of one value.
  rtl::Value reset;  ///< The synchronous reset, for an architecture or a ring that needs one.
  /// If set, the architecture makes the left and right borders of each line. If unset, windows run on across the ends
  /// of lines.
  std::optional<LineEnds> ends;

  /// Returns the first `count` values of `data`, as wires named in_0, in_1, ...
  [[nodiscard]] std::vector<rtl::Value> words(rtl::Module& m, int count) const;
};

/// Outputs, which appear together `latency` enabled clocks after the inputs.
struct Timed {
  std::vector<rtl::Value> outputs;
  int latency = 0;
};

/// What the `build` command is looking for, at one pipeline depth. An architecture chooses its variants from this.
struct Wanted {
  int pipeline = 1;             ///< See Style::pipeline.
  int width = 8;                ///< The bit width of a value inside the circuit.
  Window window;                ///< For plain inputs, a single column.
  bool slides = false;          ///< Whether the network slides over a window.
  int levels = 0;               ///< The levels of nodes in the textbook network.
  bool standard_cells = false;  ///< Whether the device is made of standard cells.
};

struct ArchitectureProof;  // In proof/prover.hpp.

/// One row of the table of architectures.
struct ArchitectureInfo {
  std::string_view name;
  /// The options that this architecture takes, separated by spaces. Options that every architecture takes are omitted.
  std::string_view options;
  /// The description in a generated file's header. {0} is the architecture's name, and {1} the number of comparators.
  std::string_view title = "as a {0} circuit";
  /// Whether the circuit computes the rank directly and ignores the network's nodes, so that it can stand in only for
  /// an exact network.
  bool needs_exact = false;
  /// Whether the circuit is the network as it is drawn, with nodes that work on whole words of any width. The cost
  /// models describe such a circuit.
  bool node_for_node = false;
  bool needs_reset = false;   ///< Whether the circuit needs Feed::reset.
  bool makes_borders = true;  ///< Whether the circuit can make left and right borders from Feed::ends.
  /// Throws InputError for a circuit that the architecture cannot build.
  void (*check)(const Footprint& footprint, const CircuitSpec& circuit) = nullptr;
  /// Builds the circuit in `m`, and returns an output for each of the `spec.pixels` lanes. The outputs belong to the
  /// windows whose centres arrived beats_ahead() steps before the newest beat, and the latency counts from that newest
  /// beat.
  Timed (*build)(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec) = nullptr;
  /// Returns the styles that the `build` command should try. The caller sets the architecture and the pipeline of each
  /// style, and drops the styles that are refused.
  std::vector<Style> (*variants)(const Wanted& wanted) = nullptr;
  /// How a circuit of this architecture is proved. If this is null, the circuit's header says that it is not proved.
  const ArchitectureProof* proof = nullptr;
};

[[nodiscard]] const Table<ArchitectureInfo>& architectures();

/// Builds the architecture that `spec` names. The feed and the outputs have the full bit width. With `keep_bits`, the
/// low bits are cut off before the architecture, and are filled in again behind it.
[[nodiscard]] Timed build_selection(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec);

/// Declares the parameter WIDTH, and returns the bit width of a value. The parameter is fixed if the circuit is built
/// bit by bit or has a reduced precision.
[[nodiscard]] rtl::Size declare_width(rtl::Module& m, const SelectionSpec& spec);

/// Returns the top `keep_bits` bits of each full-width word in `words`, or `words` itself if all bits are kept.
[[nodiscard]] rtl::Value top_bits(rtl::Module& m, rtl::Value words, const SelectionSpec& spec);
/// The reverse of top_bits(): widens each word to the full width again, with 100... in the low bits.
[[nodiscard]] rtl::Value refilled(rtl::Module& m, rtl::Value words, const SelectionSpec& spec);

/// Returns `flag` delayed by `clocks` enabled clocks, through a shift register with the enable and reset of `control`.
[[nodiscard]] rtl::Value flag_line(rtl::Module& m, const std::string& name, rtl::Value flag, int clocks,
                                   rtl::Control control);

}  // namespace axmed
