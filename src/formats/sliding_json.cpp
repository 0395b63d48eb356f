/// Reads and writes sliding networks as JSON. A node is two taps. A tap is [signal, delay], and reads the signal as it
/// was `delay` clock cycles earlier, which is `delay` columns back in the image.
#include <fmt/format.h>

#include <algorithm>

#include "formats/readers.hpp"
#include "network/footprint.hpp"

namespace axmed {

static_assert(JsonValue::max_values > 7 * max_nodes, "a node is seven values");
namespace {

constexpr std::string_view format_name = "axmed-sliding";
/// The newest version of the format. Version 2 added the footprint, and version 3 the centre. A network is written in
/// the oldest version that can hold it.
constexpr int sliding_version = 3;

}  // namespace

bool is_sliding_json(const JsonValue& root) { return root.find("nw") == nullptr && root.find("format") != nullptr; }

Network read_sliding_json(const Source& source, const JsonValue& root, std::optional<int> rank) {
  root.expect_format(format_name, sliding_version);
  Sliding graph{.window = {root.at("width").integer("\"width\"", 1, max_inputs),
                           root.at("height").integer("\"height\"", 1, max_inputs)}};
  const JsonValue* const rows = root.find("footprint");
  Footprint footprint = graph.window;
  const std::string text = rows != nullptr ? std::string(rows->string("\"footprint\"")) : "";
  try {
    if (rows != nullptr) footprint = Footprint::parse(text);
    if (footprint.window() != graph.window)
      throw InputError("the footprint does not have the window's width and height");
    check_footprint(footprint);
  } catch (const InputError& error) {
    (rows != nullptr ? *rows : root.at("width")).fail(error.what());
  }

  if (const JsonValue* const centre = root.find("centre")) {
    const std::vector<JsonValue>& parts = centre->array("\"centre\"");
    if (parts.size() != 2) centre->fail("the centre is [column, row]");
    footprint = footprint.with_centre({parts[0].integer("the centre's column", 0, graph.window.width - 1),
                                       parts[1].integer("the centre's row", 0, graph.window.height - 1)});
  }

  // reach[s] is the largest total delay, in columns, on any path from an input to signal s. It must stay below the
  // window's width. The first `height` signals are the inputs, and each node appends two more.
  std::vector<int> reach(graph.window.height);
  const auto tap = [&](const JsonValue& value) {
    const std::vector<JsonValue>& parts = value.array("a tap");
    if (parts.size() != 2) value.fail("a tap is [signal, delay]");
    const Tap read{parts[0].integer("a signal", 0, 1 << 30), parts[1].integer("a delay", 0, 1 << 30)};
    if (read.signal >= std::ssize(reach)) {
      parts[0].fail(fmt::format("signal {} is not defined yet; only earlier signals may be read", read.signal));
    }
    if (reach[read.signal] + read.delay >= graph.window.width) {
      parts[1].fail(fmt::format("this looks {} columns back, which is outside a window {} wide",
                                reach[read.signal] + read.delay, graph.window.width));
    }
    return read;
  };
  for (const JsonValue& node : root.at("nodes").array("\"nodes\"")) {
    const std::vector<JsonValue>& taps = node.array("a node");
    if (taps.size() != 2) node.fail(fmt::format("a node has two taps, not {}", taps.size()));
    const auto [a, b] = graph.nodes.emplace_back(SlidingNode{tap(taps[0]), tap(taps[1])});
    reach.insert(reach.end(), 2, std::max(reach[a.signal] + a.delay, reach[b.signal] + b.delay));
  }
  graph.output = tap(root.at("output"));
  const std::optional<int> remembered = root.optional_integer("rank", 1, footprint.size());
  const int target = rank_at(source, root.offset(), footprint.size(), rank ? rank : remembered);
  try {
    return {footprint, std::move(graph), target};
  } catch (const InputError& error) {
    root.at("nodes").fail(error.what());
  }
}

std::string write_sliding_json(const Network& net) {
  const Sliding& graph = *net.sliding();
  const auto tap = [](Tap read) { return fmt::format("[{},{}]", read.signal, read.delay); };
  const Footprint footprint = net.footprint();
  const int version = footprint.is_off_centre() ? sliding_version : footprint.has_gaps() ? 2 : 1;
  std::string shape = footprint.has_gaps() ? fmt::format("\n  \"footprint\": \"{}\",", footprint.text()) : "";
  if (footprint.is_off_centre())
    shape += fmt::format("\n  \"centre\": [{}, {}],", footprint.centre().column, footprint.centre().row);
  std::string nodes;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const char* before = i % 6 != 0 ? ", " : i > 0 ? ",\n    " : "\n    ";
    nodes += fmt::format("{}[{},{}]", before, tap(graph.nodes[i].a), tap(graph.nodes[i].b));
  }
  return fmt::format(R"({{
  "format": "{}",
  "version": {},
  "width": {},
  "height": {},{}
  "rank": {},
  "output": {},
  "nodes": [{}
  ]
}}
)",
                     format_name, version, graph.window.width, graph.window.height, shape, net.rank(),
                     tap(graph.output), nodes);
}

}  // namespace axmed
