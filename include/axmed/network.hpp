/// Min/max networks: the graph, its evaluation and the textbook constructions.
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

/// With at most 127 inputs, every count of binary inputs fits 128 bits.
inline constexpr int max_inputs = 127;
inline constexpr int max_nodes = 1'000'000;

/// Signals 0 to n-1 are the inputs. Node i defines signal n+2i, its minimum, and n+2i+1, its maximum.
using Signal = int;

/// A compare-and-swap of two earlier signals.
struct Node {
  Signal a = 0;
  Signal b = 0;
  friend bool operator==(const Node&, const Node&) = default;
};

/// A filter's window. Its inputs are numbered row by row.
struct Window {
  int width = 0;
  int height = 0;
  friend bool operator==(const Window&, const Window&) = default;
};

/// The places of a window that count. Both places and inputs are numbered row by row, but inputs skip the gaps.
class Footprint {
 public:
  /// The whole window.
  Footprint(Window window = {}) : window_(window) {}  // NOLINT(google-explicit-constructor): a window is one
  /// Throws InputError unless there are places, and they ascend within the window.
  Footprint(Window window, std::vector<int> places);
  /// disc:R, cross:R, or rows from the top, as in 010/111/010. Throws InputError.
  [[nodiscard]] static Footprint parse(std::string_view text);

  [[nodiscard]] Window window() const { return window_; }
  [[nodiscard]] bool has_gaps() const { return !places_.empty(); }
  [[nodiscard]] int size() const {
    return has_gaps() ? static_cast<int>(places_.size()) : window_.width * window_.height;
  }
  [[nodiscard]] int place_of(int input) const { return has_gaps() ? places_[input] : input; }
  [[nodiscard]] int column_of(int input) const { return place_of(input) % window_.width; }
  [[nodiscard]] int row_of(int input) const { return place_of(input) / window_.width; }
  /// -1 for a gap.
  [[nodiscard]] int input_at(int column, int row) const;
  /// Its rows, or without gaps its size, as in 5x3.
  [[nodiscard]] std::string text() const;

  friend bool operator==(const Footprint&, const Footprint&) = default;

 private:
  Window window_;
  std::vector<int> places_;  ///< Empty if all count.
};

/// A signal as it was `delay` clocks ago.
struct Tap {
  Signal signal = 0;
  int delay = 0;
  friend bool operator==(const Tap&, const Tap&) = default;
};

struct SlidingNode {
  Tap a;
  Tap b;
  friend bool operator==(const SlidingNode&, const SlidingNode&) = default;
};

/// A graph that takes one column of a window each clock, from left to right. A signal delayed by a clock is the same
/// function of the window one column back, so neighbouring windows share nodes. Signals 0 to height-1 are the newest
/// column, from the top, and node i defines height+2i and height+2i+1.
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
  /// `rank` counts from 1, the smallest, and defaults to the median. Throws InputError if the graph is not valid.
  Network(int inputs, std::vector<Node> nodes, Signal output, std::optional<int> rank = std::nullopt);
  /// A sliding network. Its nodes() are the unrolled graph over one window, and its cost is per pixel.
  explicit Network(const Sliding& sliding, std::optional<int> rank = std::nullopt);
  /// One that reads only some places of its window, which are its inputs.
  Network(const Footprint& footprint, Sliding sliding, std::optional<int> rank = std::nullopt);

  [[nodiscard]] int inputs() const { return inputs_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] Signal output() const { return output_; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int signals() const { return inputs_ + 2 * size(); }
  [[nodiscard]] Signal min_of(int node) const { return inputs_ + 2 * node; }
  [[nodiscard]] Signal max_of(int node) const { return inputs_ + 2 * node + 1; }
  /// Null for an ordinary network.
  [[nodiscard]] const Sliding* sliding() const { return sliding_.get(); }
  /// That of an ordinary network is one tall column.
  [[nodiscard]] Footprint footprint() const { return sliding_ ? footprint_ : Window{1, inputs_}; }

  /// The same graph, judged against another rank.
  [[nodiscard]] Network with_rank(int rank) const;
  /// The same function, without the nodes that do not reach the output.
  [[nodiscard]] Network pruned() const;
  /// The same function as an ordinary network.
  [[nodiscard]] Network unrolled() const;
  /// The same function as a sliding network on a window. An ordinary network becomes one that shares nothing.
  [[nodiscard]] Network on_window(Window window) const;
  /// Likewise. The inputs of an ordinary network go to the footprint's places, in order.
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

/// Throws InputError for a window that a sliding network cannot have.
void check_window(Window window);

/// The network's own window, or the one asked for, or else a square. Throws InputError if they do not fit.
[[nodiscard]] Window window_for(const Network& net, std::optional<Window> asked);

/// Anything with a minimum and a maximum: numbers, bit slices, decision diagrams.
template <class A>
concept MinMax = requires(A algebra, const typename A::Value& value) {
  { algebra.min_max(value, value) } -> std::same_as<std::pair<typename A::Value, typename A::Value>>;
};

/// The network's output for one value on each input.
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

/// Values compared with `<`.
template <class T>
struct Ordered {
  using Value = T;
  static std::pair<T, T> min_max(const T& a, const T& b) { return b < a ? std::pair{b, a} : std::pair{a, b}; }
};

template <class T>
[[nodiscard]] T evaluate(const Network& net, const std::vector<T>& inputs) {
  Ordered<T> algebra;
  return evaluate(net, algebra, std::span<const T>(inputs));
}

/// An exact network for any size and rank: the smallest in area of several pruned sorting networks.
[[nodiscard]] Network generate_exact(int inputs, std::optional<int> rank = std::nullopt);

/// An exact sliding network, which sorts each column once and merges neighbouring columns once where that pays.
[[nodiscard]] Network generate_exact(Window window, std::optional<int> rank = std::nullopt);
[[nodiscard]] Network generate_exact(const Footprint& footprint, std::optional<int> rank = std::nullopt);

/// The centre-weighted median: the centre, held between the k-th smallest and the k-th largest of its neighbours.
[[nodiscard]] Network generate_clamp(const Footprint& footprint, int k);

/// The median of medians. Copies of the first level read consecutive inputs, and each later level reads the one before.
[[nodiscard]] Network median_of_medians(const std::vector<Network>& levels, std::optional<int> rank = std::nullopt);

}  // namespace axmed
