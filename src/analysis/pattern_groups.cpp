/// Implements the order in which groups are joined, and the accounting of the work and memory that the joins take.
#include "analysis/pattern_groups.hpp"

#include <algorithm>
#include <numeric>

namespace axmed {
namespace {

/// The work, in the units of Effort, for each pair of rows in a product of two tables: to store the result in a new
/// table, to stream the result without storing it, and to run one gate.
constexpr double work_per_stored_row = 15;
constexpr double work_per_streamed_row = 0.3;
constexpr double work_per_gate_and_row = 0.002;

}  // namespace

PatternGroups::PatternGroups(const Network& net, std::vector<Signal> kept, const Effort& effort)
    : net_(net),
      kept_(std::move(kept)),
      effort_(effort),
      compiler_(net.inputs(), net.nodes()),
      groups_(net.inputs() + 1),
      some_input_(net.signals(), -1),
      reads_(net.signals()),
      waiting_(net.size()) {
  for (int i = 0; i < net.inputs(); ++i) tables_.push_back(PatternTable::of_input(i));
  // An extra group of no inputs, so that even a network of one input has two groups. Larger networks do not use it.
  tables_.push_back({{}, {{1, 0}}, {0}});
  std::iota(groups_.begin(), groups_.end(), 0);
  group_of_input_ = groups_;
  if (net.inputs() > 1) groups_.pop_back();
  std::iota(some_input_.begin(), some_input_.begin() + net.inputs(), 0);
  std::iota(waiting_.begin(), waiting_.end(), 0);
  for (const Node& node : net.nodes()) {
    ++reads_[node.a];
    ++reads_[node.b];
  }
  for (const Signal signal : kept_) ++reads_[signal];
}

PatternGroups::Choice PatternGroups::choose() const {
  // Among the pairs of groups that a waiting node connects, find the pair with the smallest product of table sizes.
  Choice best;
  double product = 0;
  for (const int node : waiting_) {
    const auto [a, b] = net_.nodes()[node];
    if (some_input_[a] < 0 || some_input_[b] < 0 || group_of(a) == group_of(b)) continue;
    const double size = size_of(group_of(a)) * size_of(group_of(b));
    if (best.inner < 0 || size < product) {
      best = ordered(group_of(a), group_of(b));
      product = size;
    }
  }
  const auto smallest_but = [&](int first, int second) {
    int found = -1;
    for (const int group : groups_) {
      if (group != first && group != second && (found < 0 || size_of(group) < size_of(found))) found = group;
    }
    return found;
  };
  // If no node connects two groups, join the two smallest groups.
  if (best.inner < 0) {
    const int smallest = smallest_but(-1, -1);
    return ordered(smallest, smallest_but(smallest, -1));
  }
  // Streaming a row costs far less than storing it, and only the last join is streamed. So if all remaining groups
  // together would enlarge the best pair's product only a little, postpone that pair's join until last. Until then,
  // join the remaining groups to the pair's smaller group.
  double everything = 1;
  for (const int group : groups_) everything *= size_of(group);
  if (size_of(best.outer) >= 16 && everything <= 16 * product) {
    return ordered(best.outer, smallest_but(best.inner, best.outer));
  }
  return best;
}

PatternGroups::Step PatternGroups::unite(Choice choice) {
  std::ranges::replace(group_of_input_, choice.outer, choice.inner);
  std::erase(groups_, choice.outer);
  std::vector<Signal> inputs = tables_[choice.inner].signals;
  inputs.insert(inputs.end(), tables_[choice.outer].signals.begin(), tables_[choice.outer].signals.end());

  Step step{.signals = inputs};
  std::vector<int> applied;
  const auto inside = [&](Signal signal) { return some_input_[signal] >= 0 && group_of(signal) == choice.inner; };
  std::size_t left = 0;
  for (const int node : waiting_) {
    const auto [a, b] = net_.nodes()[node];
    if (!inside(a) || !inside(b)) {
      waiting_[left++] = node;
      continue;
    }
    applied.push_back(node);
    --reads_[a];
    --reads_[b];
    for (const Signal made : {net_.min_of(node), net_.max_of(node)}) {
      some_input_[made] = some_input_[a];
      step.signals.push_back(made);
    }
  }
  waiting_.resize(left);
  std::erase_if(step.signals, [&](Signal signal) { return reads_[signal] == 0; });
  step.program = compiler_.compile(inputs, applied, groups_.size() == 1 ? kept_ : step.signals);
  return step;
}

bool PatternGroups::spend(double work) {
  effort_.work -= work;
  if (effort_.work < 0) return false;
  if (effort_.spent != nullptr) *effort_.spent += work;
  return true;
}

std::optional<PatternGroups::Remainder> PatternGroups::reduce(double share) {
  while (true) {
    const bool last = groups_.size() == 2;
    const Choice choice = last ? ordered(groups_[0], groups_[1]) : choose();
    Step step = unite(choice);
    PatternTable& inner = tables_[choice.inner];
    PatternTable& outer = tables_[choice.outer];
    const double rows = size_of(choice.inner) * size_of(choice.outer);
    const double gate_work = work_per_gate_and_row * static_cast<double>(step.program.gates.size());
    std::size_t held = step.program.slots * sizeof(Slice) + inner.size() * sizeof(std::uint32_t);
    for (const PatternTable& table : tables_) held += table.bytes();
    if (held > effort_.memory_bytes) return std::nullopt;
    if (last) {
      if (!spend(share * rows * (work_per_streamed_row + gate_work))) return std::nullopt;
      return Remainder{inner, outer, std::move(step.program)};
    }
    if (!spend(rows * (work_per_stored_row + gate_work))) return std::nullopt;
    auto joined = join(inner, outer, step.program, std::move(step.signals), effort_.memory_bytes - held);
    if (!joined) return std::nullopt;
    inner = std::move(*joined);
    outer = {};
  }
}

}  // namespace axmed
