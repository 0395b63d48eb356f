/// Comparators as passes along the rows of an image, with one lane for each sample. tiles.hpp plans them for an exact
/// rank, and plan_across() for a network as it is.
#pragma once

#include <cstddef>
#include <map>
#include <tuple>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// Passes work in steps of this many bytes.
inline constexpr int pass_step = 64;
inline constexpr int longest_shift = 16;

/// Where a vector is, relative to the one that is being worked on.
struct Place {
  enum class Space {
    source,
    output,
    stored,      ///< One long row, which holds what a pass leaves for later passes.
    carried,     ///< Rows that the last call of the pass left. Each kernel lays them out in its own way.
    carried_on,  ///< The same rows, as this call leaves them.
  };
  Space space = Space::source;
  int row = 0;
  int offset = 0;  ///< In bytes.
  friend bool operator==(const Place&, const Place&) = default;
};

/// Values 0 to loads-1 are loaded, and node i makes loads+2i and loads+2i+1. Loads see nothing of the stores,
/// and a load that is stored comes before any store to its carried row.
struct Pass {
  std::vector<Place> loads;
  std::vector<Node> nodes;
  std::vector<std::pair<Signal, Place>> stores;
  std::vector<Signal> watched;  ///< Loads to look at for NaNs.
  int lead = 0;                 ///< Bytes before a strip at which the pass must begin.
  std::vector<Place> centres;   ///< By row of output. Only for a threshold, which only machine code applies.
  std::optional<double> threshold;
  /// Nodes that make one value, without comparing: `a`, moved up by so many bytes. For longest_shift, `b` is the vector
  /// before `a`; for less, it is `a` so moved. Only machine code does this. Carried rows are then single vectors, which
  /// each step leaves for the next.
  std::map<int, int> shifts;
  int step = 0;  ///< In bytes, for a pass with shifts. If it has a lead, it ends with that.
};

/// A pass's loads, nodes and stores as numbers, without the addresses of its sources. Passes with the same shape can
/// run on the same code.
[[nodiscard]] std::vector<int> shape_of(const Pass& pass);

/// One call of each pass makes `outputs` rows of a strip, from `sources` rows of each plane.
struct Plan {
  std::vector<Pass> passes;
  int outputs = 1;
  int sources = 0;
  int first_source = 0;  ///< How far below the first output the first source is.
  int warm_up = 0;       ///< Outputs that come before the first right one.
  int unwatched = 0;     ///< Rows at the top of a band's windows that no pass watches.
  int before = 0;        ///< Bytes of a source that are read before a strip.
  int after = 0;
  int strip = 0;  ///< The widest strip, in bytes.
  int stored_bytes = 0;
  int carried_rows = 0;
};

/// Until a pass's loads are all known, loaded values are numbered -1, -2 and so on, and the others from 0.
class PassBuilder {
 public:
  Signal load(Place place);
  /// Returns the minimum. The maximum follows it.
  Signal node(Signal a, Signal b) {
    pass_.nodes.push_back({a, b});
    return 2 * static_cast<int>(pass_.nodes.size() - 1);
  }
  Signal shift(Signal a, Signal b, int bytes) {
    pass_.shifts[static_cast<int>(pass_.nodes.size())] = bytes;
    return node(a, b);
  }
  void store(Signal value, Place place) { pass_.stores.emplace_back(value, place); }
  void watch(Place place) { pass_.watched.push_back(load(place)); }
  /// Without the nodes that reach no store.
  Pass finish(int lead);

 private:
  Pass pass_;
  std::map<std::tuple<Place::Space, int, int>, Signal> loaded_;
};

/// A signal delayed by k steps is the same row of values, read k pixels to the left. So one pass stores it and a later
/// one loads it. An ordinary network needs just one pass. The output's own pixel lies at `left` and `top` of the
/// window.
[[nodiscard]] Plan plan_across(const Sliding& graph, int pixel_bytes, int left = 0, int top = 0);

/// The bytes of a strip at which so many rows of it stay in the first-level cache.
[[nodiscard]] int strip_for(int rows, int least = 0);

[[nodiscard]] constexpr std::ptrdiff_t whole_steps(std::ptrdiff_t bytes) {
  return (bytes + pass_step - 1) / pass_step * pass_step;
}

}  // namespace axmed
