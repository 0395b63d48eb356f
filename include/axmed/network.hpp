/// Min/max networks: the graph, its evaluation and the textbook constructions.
///
/// A network selects one of its input values by compare-and-swap nodes. An ordinary network takes all its inputs at
/// once. A sliding network takes one column of a window in each clock cycle, and shares work between neighbouring
/// windows.
#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "axmed/error.hpp"

namespace axmed {

/// With at most 127 inputs, every count of binary inputs fits in 128 bits.
inline constexpr int max_inputs = 127;
inline constexpr int max_nodes = 1'000'000;

/// In a network of n inputs, signals 0 to n-1 are the inputs. Node i defines signal n+2i, which is its minimum, and
/// signal n+2i+1, which is its maximum.
using Signal = int;

/// A compare-and-swap of two earlier signals.
struct Node {
  Signal a = 0;
  Signal b = 0;
  friend bool operator==(const Node&, const Node&) = default;
};

/// The size of a filter's window, in pixels. The window's inputs are numbered row by row.
struct Window {
  int width = 0;
  int height = 0;
  friend bool operator==(const Window&, const Window&) = default;
};

/// The place in a window that a filter's output stands for, counted from 0 at the top left.
struct Centre {
  int column = 0;
  int row = 0;
  friend bool operator==(const Centre&, const Centre&) = default;
};

/// The places of a window that a filter reads. The other places are gaps. Places and inputs are both numbered row by
/// row from 0, but the numbers of the inputs skip the gaps.
class Footprint {
 public:
  /// The whole window.
  Footprint(Window window = {}) : window_(window) {}  // NOLINT(google-explicit-constructor): a window is one
  /// Only the given places. Throws InputError unless there is at least one place, and the places are in ascending order
  /// and within the window.
  Footprint(Window window, std::vector<int> places);
  /// Parses "disc:R" or "cross:R" for a radius R, or rows from the top, as in "010/111/010". Throws InputError for any
  /// other text.
  [[nodiscard]] static Footprint parse(std::string_view text);

  /// Returns the same places with another centre. Throws InputError if `centre` is outside the window.
  [[nodiscard]] Footprint with_centre(Centre centre) const;

  [[nodiscard]] Window window() const { return window_; }
  /// Returns the centre. By default it is the middle, or on a side of even length the place just after the middle.
  [[nodiscard]] Centre centre() const { return centre_.value_or(Centre{window_.width / 2, window_.height / 2}); }
  /// Whether with_centre() has given it a centre that is not exactly in the middle.
  [[nodiscard]] bool is_off_centre() const { return centre_.has_value(); }
  [[nodiscard]] bool has_gaps() const { return !places_.empty(); }
  /// Returns the number of inputs.
  [[nodiscard]] int size() const {
    return has_gaps() ? static_cast<int>(places_.size()) : window_.width * window_.height;
  }
  [[nodiscard]] int place_of(int input) const { return has_gaps() ? places_[input] : input; }
  [[nodiscard]] int column_of(int input) const { return place_of(input) % window_.width; }
  [[nodiscard]] int row_of(int input) const { return place_of(input) / window_.width; }
  /// Returns the input at a place of the window, or -1 for a gap.
  [[nodiscard]] int input_at(int column, int row) const;
  /// Returns the rows as parse() reads them or, if there are no gaps, the window's size, as in "5x3".
  [[nodiscard]] std::string text() const;

  friend bool operator==(const Footprint&, const Footprint&) = default;

 private:
  Window window_;
  std::vector<int> places_;  ///< Empty if there are no gaps.
  std::optional<Centre> centre_;
};

/// A signal as it was `delay` clock cycles ago.
struct Tap {
  Signal signal = 0;
  int delay = 0;
  friend bool operator==(const Tap&, const Tap&) = default;
};

/// A compare-and-swap of two earlier signals, each of which may be delayed.
struct SlidingNode {
  Tap a;
  Tap b;
  friend bool operator==(const SlidingNode&, const SlidingNode&) = default;
};

/// A graph that takes one column of a window in each clock cycle, from left to right. A signal delayed by one cycle is
/// the same function of the window one column back, so neighbouring windows share nodes. Signals 0 to height-1 are the
/// newest column, from the top. Node i defines its minimum, signal height+2i, and its maximum, signal height+2i+1.
struct Sliding {
  Window window;
  std::vector<SlidingNode> nodes;
  Tap output;
  friend bool operator==(const Sliding&, const Sliding&) = default;
};

/// An acyclic graph of nodes with one output, and the rank that the output is meant to have. A signal may feed any
/// number of nodes, or none.
class Network {
 public:
  /// Makes an ordinary network. `rank` counts from 1 for the smallest value. It defaults to the median, and so must be
  /// given for an even number of inputs. Throws InputError if the graph or the rank is not valid, and LimitError if
  /// there are more than max_nodes nodes.
  Network(int inputs, std::vector<Node> nodes, Signal output, std::optional<int> rank = std::nullopt);
  /// Makes a sliding network. Its nodes() are the graph unrolled over one window, and its cost is per pixel.
  explicit Network(const Sliding& sliding, std::optional<int> rank = std::nullopt);
  /// Makes a sliding network whose inputs are only the places of `footprint`.
  Network(const Footprint& footprint, Sliding sliding, std::optional<int> rank = std::nullopt);

  [[nodiscard]] int inputs() const { return inputs_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] Signal output() const { return output_; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// Returns the number of nodes.
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int signals() const { return inputs_ + 2 * size(); }
  [[nodiscard]] Signal min_of(int node) const { return inputs_ + 2 * node; }
  [[nodiscard]] Signal max_of(int node) const { return inputs_ + 2 * node + 1; }
  /// Returns the sliding graph, or null for an ordinary network.
  [[nodiscard]] const Sliding* sliding() const { return sliding_.get(); }
  /// Returns the places that the network reads. An ordinary network counts as a window of one column.
  [[nodiscard]] Footprint footprint() const { return sliding_ ? footprint_ : Window{1, inputs_}; }

  /// Returns the same graph with another target rank.
  [[nodiscard]] Network with_rank(int rank) const;
  /// Returns the same function, without the nodes that the output does not depend on.
  [[nodiscard]] Network pruned() const;
  /// Returns the same function as an ordinary network.
  [[nodiscard]] Network unrolled() const;
  /// Returns the same function as a sliding network on `window`. An ordinary network becomes a sliding network that
  /// shares no nodes between windows. Throws InputError if the network does not fit the window.
  [[nodiscard]] Network on_window(Window window) const;
  /// Like on_window(), for a footprint. The inputs of an ordinary network go to the footprint's places, in order.
  /// A sliding network keeps its own centre, unless the footprint is off centre.
  [[nodiscard]] Network on_footprint(const Footprint& footprint) const;

  friend bool operator==(const Network& a, const Network& b);

 private:
  int inputs_;
  int rank_;
  std::vector<Node> nodes_;
  Signal output_;
  std::shared_ptr<const Sliding> sliding_;
  Footprint footprint_;
};

/// Throws InputError unless the window has 1 to max_inputs pixels, as a sliding network needs.
void check_window(Window window);

/// Returns the window to use a network on: a sliding network's own window, or else `asked`, or else a square. Throws
/// InputError if the network does not fit `asked`, or if a square is needed and the inputs do not make one.
[[nodiscard]] Window window_for(const Network& net, std::optional<Window> asked);

/// An algebra in which a network can be evaluated, such as numbers, bit slices or decision diagrams. It has a type
/// Value, and a function min_max() that returns the minimum and then the maximum of two values.
template <class A>
concept MinMax = requires(A algebra, const typename A::Value& value) {
  { algebra.min_max(value, value) } -> std::same_as<std::pair<typename A::Value, typename A::Value>>;
};

/// Returns the network's output for the given values, one for each input.
template <MinMax Algebra>
[[nodiscard]] typename Algebra::Value evaluate(const Network& net, Algebra& algebra,
                                               std::span<const typename Algebra::Value> inputs) {
  if (std::cmp_not_equal(inputs.size(), net.inputs())) throw InputError("evaluate needs one value for each input");
  std::vector<typename Algebra::Value> values;
  values.reserve(net.signals());
  values.assign(inputs.begin(), inputs.end());
  for (const Node& node : net.nodes()) {
    auto [low, high] = algebra.min_max(values[node.a], values[node.b]);
    values.push_back(std::move(low));
    values.push_back(std::move(high));
  }
  return values[net.output()];
}

/// The algebra of values that are compared with `<`.
template <class T>
struct Ordered {
  using Value = T;
  static std::pair<T, T> min_max(const T& a, const T& b) { return b < a ? std::pair{b, a} : std::pair{a, b}; }
};

/// Returns the network's output for values that are compared with `<`.
template <class T>
[[nodiscard]] T evaluate(const Network& net, const std::vector<T>& inputs) {
  Ordered<T> algebra;
  return evaluate(net, algebra, std::span<const T>(inputs));
}

/// Returns an exact network for any number of inputs and any rank, by default the median. The result is the smallest in
/// area of several pruned sorting networks.
[[nodiscard]] Network generate_exact(int inputs, std::optional<int> rank = std::nullopt);

/// Returns an exact sliding network. It sorts each column once, and merges neighbouring columns once where that lowers
/// the cost.
[[nodiscard]] Network generate_exact(Window window, std::optional<int> rank = std::nullopt);
[[nodiscard]] Network generate_exact(const Footprint& footprint, std::optional<int> rank = std::nullopt);

/// Returns a clamp, also known as a centre-weighted median. Its output is the centre pixel, limited to the range from
/// the k-th smallest to the k-th largest of the centre's neighbours. `k` runs from 1 to half the number of neighbours,
/// where the clamp is the median.
[[nodiscard]] Network generate_clamp(const Footprint& footprint, int k);

/// Returns a median of medians. Copies of levels[0] read consecutive groups of inputs, and copies of each later level
/// read the outputs of the level before. The number of inputs is the product of the levels' numbers of inputs.
[[nodiscard]] Network median_of_medians(const std::vector<Network>& levels, std::optional<int> rank = std::nullopt);

}  // namespace axmed
