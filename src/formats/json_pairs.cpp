/// Reads and writes lists of pairs in SorterHunter's JSON format: {"N": 3, "nw": [[0,1],[1,2],[0,1]]}. The keys
/// "output" and "rank" are optional.
#include <fmt/format.h>

#include <algorithm>

#include "formats/readers.hpp"
#include "network/graph.hpp"
#include "network/pair_list.hpp"

namespace axmed {

RawPairs read_json_pairs(const Source& source, const JsonValue& root) {
  const JsonValue* format = root.find("format");
  if (format != nullptr && root.find("version") != nullptr) root.expect_format("axmed-pairs", 1);
  const auto placed = [](const JsonValue& value, std::string_view what) {
    return Placed{value.integer(what), value.offset()};
  };
  RawPairs raw{{.rank = root.optional_integer("rank", 1, max_inputs), .zero_based = root.find("N") != nullptr}};
  if (const JsonValue* inputs = root.find("N")) raw.inputs = placed(*inputs, "\"N\"");
  if (const JsonValue* output = root.find("output")) raw.output = placed(*output, "\"output\"");
  for (const JsonValue& pair : root.at("nw").array("\"nw\"")) {
    const std::vector<JsonValue>& wires = pair.array("a pair");
    if (wires.size() != 2) pair.fail(fmt::format("a pair has two wires, not {}", wires.size()));
    raw.add(source, placed(wires[0], "a wire"), placed(wires[1], "a wire"));
  }
  return raw;
}

std::string write_json_pairs(const Network& net) {
  // Fan-out that only feeds unused nodes disappears when those nodes are pruned.
  const Network plain = first_fan_out(net) ? net.pruned() : net;
  if (first_fan_out(plain)) {
    throw InputError(
        "the network has fan-out: a signal is read more than once, which a pair list cannot hold; write it as .cha");
  }
  const PairList list = to_pair_list(plain);
  const std::vector<int> depth = signal_depths(plain);
  std::string pairs;
  for (int i = 0; i < plain.size(); ++i) {
    const bool same_layer = i > 0 && depth[plain.min_of(i)] == depth[plain.min_of(i - 1)];
    pairs += fmt::format("{}[{},{}]",
                         same_layer ? ", "
                         : i > 0    ? ",\n    "
                                    : "\n    ",
                         list.pairs[i].low, list.pairs[i].high);
  }
  return fmt::format(R"({{
  "format": "axmed-pairs",
  "version": 1,
  "N": {},
  "rank": {},
  "output": {},
  "nw": [{}
  ]
}}
)",
                     list.wires, net.rank(), list.output, pairs);
}

}  // namespace axmed
