/// The format `svg`: the usual drawing of a comparator network. Values run along horizontal wires. Each comparator
/// joins two wires, and its minimum continues along the upper one. A wire ends where its value is no longer needed. A
/// signal that is read more than once branches off to another wire for each reader but the last. A read from k columns
/// back is marked -k.
#include <algorithm>
#include <map>
#include <numeric>

#include "codegen/unit.hpp"
#include "network/pair_list.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

// The layout, in pixels.
constexpr int row_height = 16;
constexpr int slot_width = 10;
constexpr int top = 56;
constexpr int left = 36;

/// Lays the network out from left to right, one level of nodes at a time.
class Drawing {
 public:
  explicit Drawing(const Unit& unit) : unit_(unit), graph_(circuit_of(unit.network)), ends_(unit.circuit.used.size()) {
    for (const SlidingNode& node : graph_.nodes) {
      ++ends_[node.a.signal].reads;
      ++ends_[node.b.signal].reads;
    }
    ++ends_[graph_.output.signal].reads;
    for (int i = 0; i < graph_.window.height; ++i) {
      ends_[i].wire = i;
      ends_[i].x = left;
      free_from_.push_back(ends_[i].reads > 0 ? taken : left);
      marks_.line(R"(<text x="{}" y="{}" text-anchor="end">{}</text>)", left - 5, y_of(i) + 3, i);
    }
  }

  std::string draw() {
    std::map<int, std::vector<int>> levels;
    for (int i = 0; i < std::ssize(graph_.nodes); ++i) levels[unit_.circuit.cells[i].level].push_back(i);
    std::vector<std::pair<int, int>> bands;
    for (const auto& [level, nodes] : levels) {
      const int start = x_;
      draw_level(nodes);
      bands.emplace_back(start, x_);
    }
    const End output = take(graph_.output);
    wire_to(output, x_ + 24);
    marks_.line(R"(<text x="{}" y="{}" font-weight="bold">out</text>)", x_ + 28, y_of(output.wire) + 3);

    const std::string title = unit_.title();
    const int width = std::max(x_ + 60, 16 + 7 * static_cast<int>(title.size()));
    const int height = y_of(static_cast<int>(free_from_.size()));
    Code code;
    code.line(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" font-family="sans-serif" font-size="10">)",
        width, height);
    code.line("<title>{}</title>\n<desc>{} The minimum goes on along the upper wire. Made by: {}</desc>",
              xml_escaped(title), xml_escaped(unit_.proof()),
              xml_escaped(comment_safe(unit_.spec.command.empty() ? "axmed" : unit_.spec.command)));
    code.line(R"(<rect width="{}" height="{}" fill="#fff"/>)", width, height);
    code.line(R"(<text x="8" y="18" font-size="12">{}</text>)", xml_escaped(title));
    for (std::size_t i = 0; i < bands.size(); ++i) {
      const auto [from, to] = bands[i];
      if (i % 2 == 0)
        code.line(R"(<rect x="{}" y="28" width="{}" height="{}" fill="#eef2f7"/>)", from, to - from, height - 34);
      code.line(R"(<text x="{}" y="40" text-anchor="middle" fill="#667">{}</text>)", (from + to) / 2, i + 1);
    }
    code.line("<g stroke=\"#889\" fill=\"none\">\n{}</g>", wires_.take());
    code.line("<g stroke=\"#14417a\" fill=\"#14417a\" stroke-width=\"1.4\">\n{}</g>", comparators_.take());
    code.line("{}</svg>", marks_.take());
    return code.take();
  }

 private:
  /// The value in `free_from_` of a wire that is in use.
  static constexpr int taken = 1 << 30;

  /// The point up to which a signal has been drawn.
  struct End {
    int wire = 0;
    int x = 0;
    int reads = 0;  ///< The readers of the signal that have not been drawn yet.
  };

  static int y_of(int wire) { return top + wire * row_height; }

  void wire_to(const End& end, int x) { wires_.line(R"(<path d="M{} {}H{}"/>)", end.x, y_of(end.wire), x); }

  /// Returns the point from which one reader gets the signal. The last reader gets the signal's own wire. For each
  /// earlier reader, a branch is drawn to a free wire, or to a new wire at the bottom.
  End take(Tap tap) {
    End& end = ends_[tap.signal];
    End own = end;
    if (--end.reads > 0) {
      constexpr int branch_width = 8;
      const auto free = std::ranges::find_if(free_from_, [&](int from) { return from + 12 < x_; });
      own = {static_cast<int>(free - free_from_.begin()), x_ + branch_width};
      if (free == free_from_.end()) free_from_.emplace_back();
      free_from_[own.wire] = taken;
      wires_.line(R"(<path d="M{} {}L{} {}" stroke="#c2571a" stroke-dasharray="3 2"/>)", x_, y_of(end.wire), own.x,
                  y_of(own.wire));
      x_ = own.x;
    }
    if (tap.delay > 0) delayed_.emplace_back(own.wire, tap.delay);
    return own;
  }

  /// Draws the nodes of one level. Each comparator goes into the first vertical slot in which it overlaps no other.
  void draw_level(const std::vector<int>& nodes) {
    x_ += 4;
    std::vector<std::pair<End, End>> operands;
    operands.reserve(nodes.size());
    for (const int node : nodes) operands.push_back({take(graph_.nodes[node].a), take(graph_.nodes[node].b)});
    for (const auto& [wire, delay] : delayed_) {
      marks_.line(R"(<text x="{}" y="{}" fill="#c2571a" font-size="9">-{}</text>)", x_, y_of(wire) - 2, delay);
    }
    x_ += std::exchange(delayed_, {}).empty() ? 6 : 18;

    std::vector<std::vector<Pair>> slots;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const auto& [a, b] = operands[i];
      const Pair span{std::min(a.wire, b.wire), std::max(a.wire, b.wire)};
      const auto overlaps = [&](Pair other) { return other.low <= span.high && span.low <= other.high; };
      const auto slot =
          std::ranges::find_if(slots, [&](const auto& others) { return std::ranges::none_of(others, overlaps); }) -
          slots.begin();
      if (slot == std::ssize(slots)) slots.emplace_back();
      slots[slot].push_back(span);
      const int x = x_ + static_cast<int>(slot) * slot_width;
      wire_to(a, x);
      wire_to(b, x);
      comparators_.line(R"(<path d="M{0} {1}V{2}"/><circle cx="{0}" cy="{1}" r="2"/><circle cx="{0}" cy="{2}" r="2"/>)",
                        x, y_of(span.low), y_of(span.high));
      for (const int side : {0, 1}) {
        End& made = ends_[graph_.window.height + 2 * nodes[i] + side];
        made = {side == 0 ? span.low : span.high, x, made.reads};
        if (made.reads == 0) free_from_[made.wire] = x;
      }
    }
    x_ += static_cast<int>(slots.size()) * slot_width;
  }

  const Unit& unit_;
  Sliding graph_;
  std::vector<End> ends_;                     ///< Indexed by signal.
  std::vector<int> free_from_;                ///< For each wire, the x from which it is free, or `taken`.
  std::vector<std::pair<int, int>> delayed_;  ///< The wire and the delay of each delayed read in the current level.
  int x_ = left + 6;                          ///< How far to the right the drawing has got.
  Code wires_;
  Code comparators_;
  Code marks_;  ///< The text labels.
};

std::string write_svg(const Unit& unit) {
  constexpr std::size_t most_nodes = 5000;
  if (unit.circuit.cells.size() > most_nodes)
    throw LimitError(fmt::format("a drawing holds up to {} nodes; use `format` dot", most_nodes));
  return Drawing(unit).draw();
}

}  // namespace

extern const FormatInfo svg_format{.name = "svg", .extensions = {".svg"}, .write = write_svg};
const ExportFormat drawing_format = ExportFormat::svg;

}  // namespace axmed
