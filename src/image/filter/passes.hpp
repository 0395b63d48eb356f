/// Describes a comparator network as vector code that runs along the rows of an image, with one sample in each lane.
///
/// - A pass is straight-line code: loads, comparators (nodes) and stores. A kernel (kernel.hpp) repeats that code for
///   each vector along the rows.
/// - A strip is the range of columns that one call of a kernel covers.
/// - A band is the range of rows that one thread filters, from top to bottom.
/// - A plan is a list of passes that together compute a few output rows of a strip.
///
/// tiles.hpp makes plans for an exact rank. plan_across() and shifts.hpp make plans that run a given network unchanged.
#pragma once

#include <cstddef>
#include <map>
#include <tuple>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// A pass advances along a row in steps of this many bytes.
inline constexpr int pass_step = 64;
/// The longest shift of a value within registers, in bytes. See Pass::shifts.
inline constexpr int longest_shift = 16;

/// The address of a vector in memory, relative to the pass's current position along the rows.
struct Place {
  enum class Space {
    source,      ///< Rows of the input image.
    output,      ///< Rows of the output.
    stored,      ///< One long scratch row, which holds the values that a pass leaves for later passes.
    carried,     ///< Scratch rows that the previous call of the pass wrote. Each kernel chooses their layout.
    carried_on,  ///< The same rows, as this call writes them for the next call.
  };
  Space space = Space::source;
  int row = 0;
  int offset = 0;  ///< In bytes.
  friend bool operator==(const Place&, const Place&) = default;
};

/// The code for one position along the rows. With n = loads.size(), the values 0 to n - 1 are the loads, and node i
/// defines the value n + 2i, its minimum, and the value n + 2i + 1, its maximum.
///
/// A load never sees the effect of the pass's stores. If a value that was loaded from a carried row is itself stored,
/// that store must come before any store to the same carried row in `stores`.
struct Pass {
  std::vector<Place> loads;
  std::vector<Node> nodes;
  std::vector<std::pair<Signal, Place>> stores;
  std::vector<Signal> watched;  ///< The loads that the kernel checks for NaNs.
  int lead = 0;                 ///< The pass begins this many bytes before the strip.
  /// For each output row, the place of the input pixel that the output replaces. It is used only for a threshold, which
  /// only generated machine code applies.
  std::vector<Place> centres;
  std::optional<double> threshold;
  /// The nodes that shift instead of comparing, as a map from the node's index to a distance in bytes. Such a node
  /// defines one value: its operand `a`, moved towards the higher lanes by that distance. The operand `b` supplies the
  /// bytes that move in. For a distance of longest_shift, `b` is the vector to the left of `a`. For a shorter distance,
  /// `b` is `a` already shifted by longest_shift.
  ///
  /// Only generated machine code can shift. In a pass with shifts, each carried row is a single vector, which one step
  /// leaves for the next step.
  std::map<int, int> shifts;
  /// For a pass with shifts, the bytes that one step covers; otherwise 0. If a pass with shifts has a lead, the pass
  /// covers only the lead, and ends where the strip begins.
  int step = 0;
};

/// The source vectors that a pass loads, as a grid.
struct SourceGrid {
  explicit SourceGrid(const Pass& pass);

  /// The place of a source's load in the grid, as its row and its column.
  [[nodiscard]] std::pair<int, int> cell_of(Place place) const;

  int first_row = 0;
  int rows = 0;
  std::vector<int> offsets;  ///< The offset in bytes of each column, in rising order.
};

/// A pass's loads, nodes and stores as numbers, with each load of a source given by its place in the SourceGrid. Passes
/// with the same shape can run on the same code.
[[nodiscard]] std::vector<int> shape_of(const Pass& pass);

/// Passes that run in order. One call of each pass computes `outputs` rows of a strip from `sources` rows of each
/// plane.
struct Plan {
  std::vector<Pass> passes;
  int outputs = 1;
  int sources = 0;
  int first_source = 0;  ///< The first source's row in the image, minus the first output's row.
  int warm_up = 0;       ///< Output rows to compute and discard before the carried rows are valid.
  int unwatched = 0;     ///< Rows at the top of a band's first window that no pass checks for NaNs.
  int before = 0;        ///< Bytes of a source row that are read to the left of a strip.
  int after = 0;         ///< Bytes of a source row that are read to the right of a strip.
  int strip = 0;         ///< The greatest width of a strip, in bytes.
  int stored_bytes = 0;  ///< Scratch memory that all strips share.
  int carried_rows = 0;  ///< Scratch rows that each strip keeps from one call to the next.
};

/// Builds a Pass. The final numbers of the values depend on the number of loads, so until finish() is called, loaded
/// values are numbered -1, -2 and so on, and the results of nodes are numbered from 0.
class PassBuilder {
 public:
  /// Returns the value at `place`. Loading the same place again returns the same signal.
  Signal load(Place place);
  /// Adds a comparator, and returns the signal of its minimum. The maximum is that signal plus 1.
  Signal node(Signal a, Signal b) {
    pass_.nodes.push_back({a, b});
    return 2 * static_cast<int>(pass_.nodes.size() - 1);
  }
  /// Adds a node that shifts, as Pass::shifts describes.
  Signal shift(Signal a, Signal b, int bytes) {
    pass_.shifts[static_cast<int>(pass_.nodes.size())] = bytes;
    return node(a, b);
  }
  void store(Signal value, Place place) { pass_.stores.emplace_back(value, place); }
  void watch(Place place) { pass_.watched.push_back(load(place)); }
  /// Removes the nodes on which no store depends, gives the values their final numbers, and returns the pass.
  Pass finish(int lead);

 private:
  Pass pass_;
  std::map<std::tuple<Place::Space, int, int>, Signal> loaded_;
};

/// Plans a sliding network unchanged, keeping its delayed signals in memory. A signal that is delayed by k clocks is
/// the same row of values, read k pixels further left. So one pass stores that row, and a later pass loads it. An
/// ordinary network, which delays only its inputs, needs just one pass. The output pixel lies in column `left` and row
/// `top` of the window.
[[nodiscard]] Plan plan_across(const Sliding& graph, int pixel_bytes, int left = 0, int top = 0);

/// Returns the width of a strip, in bytes, at which `rows` scratch rows stay in the first-level cache. The width is a
/// multiple of pass_step, and at least `least`.
[[nodiscard]] int strip_for(int rows, int least = 0);

/// Rounds `bytes` up to a multiple of pass_step.
[[nodiscard]] constexpr std::ptrdiff_t whole_steps(std::ptrdiff_t bytes) {
  return (bytes + pass_step - 1) / pass_step * pass_step;
}

}  // namespace axmed
