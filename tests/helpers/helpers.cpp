#include "helpers/helpers.hpp"

#include <cstdlib>
#include <numeric>

namespace axmed::test {

Network random_network(int inputs, int nodes, Random& random) {
  const int stray_percent = random.below(4) * 10;
  std::vector<Signal> wires(inputs);
  std::iota(wires.begin(), wires.end(), 0);
  std::vector<Node> list;
  for (int i = 0; i < nodes; ++i) {
    const Signal next = inputs + 2 * i;
    const auto source = [&](int wire) { return random.below(100) < stray_percent ? random.below(next) : wires[wire]; };
    const int low = random.below(inputs);
    const int high = random.below(inputs);
    list.push_back({source(low), source(high)});
    wires[low] = next;
    wires[high] = next + 1;
  }
  return {inputs, list, wires[random.below(inputs)], 1 + random.below(inputs)};
}

Network random_sliding(Window window, int nodes, Random& random) {
  Sliding graph{.window = window};
  std::vector<int> reach(window.height);
  const auto tap = [&](int recent) {
    const int count = static_cast<int>(reach.size());
    const Signal signal = count - 1 - random.below(std::min(count, recent));
    return Tap{signal, random.coin() ? 0 : random.below(window.width - reach[signal])};
  };
  for (int i = 0; i < nodes; ++i) {
    const auto [a, b] = graph.nodes.emplace_back(SlidingNode{tap(6), tap(1000)});
    reach.insert(reach.end(), 2, std::max(reach[a.signal] + a.delay, reach[b.signal] + b.delay));
  }
  graph.output = tap(2);
  return Network(graph, 1 + random.below(window.width * window.height));
}

std::vector<int> random_values(int count, int bound, Random& random) {
  std::vector<int> values(count);
  for (int& value : values) value = random.below(bound);
  return values;
}

Engine second_engine(const Network& net) {
  return PaperEngine::is_available() ? Engine::paper : net.inputs() <= 27 ? Engine::exhaustive : Engine::automatic;
}

std::filesystem::path reference_data() {
  const char* given = std::getenv("AXMED_REFERENCE_DATA");
  const std::filesystem::path path = given != nullptr ? given : AXMED_SOURCE_DIR "/../shared/data";
  return std::filesystem::exists(path / "axmed") ? path : "";
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

testing::AssertionResult contains(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "'" << part << "' is not in: " << text;
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "axmed test é XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw SystemError("no scratch folder");
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace axmed::test
