/// Allocates registers in one walk over a pass. Straight-line code needs no graph colouring: when the registers run
/// out, the value whose next use is farthest away is evicted. The order of the nodes matters more than the choice of
/// that value, so up to four orders are tried, and the cheapest code is kept.
#include "image/filter/registers.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace axmed {
namespace {

using Kind = Instruction::Kind;
constexpr int none = -1;

/// Generates the instructions for one order of the nodes.
class Allocator {
 public:
  Allocator(const Pass& pass, const Machine& machine, const std::vector<int>& order)
      : pass_(pass),
        machine_(machine),
        loads_(static_cast<int>(pass.loads.size())),
        values_(pass.loads.size() + 2 * pass.nodes.size()),
        holder_(machine.registers, none) {
    plan_steps(order);
    for (int i = static_cast<int>(steps_.size()) - 1; i >= 0; --i) {
      for (const Signal value : reads(steps_[i])) {
        if (value != none) values_[value].uses.push_back(i);
      }
    }
    for (Signal value = 0; value < loads_; ++value) values_[value].home = {.place = pass.loads[value]};
  }

  Instructions run() && {
    for (const Step& step : steps_) {
      const auto [a, b] = reads(step);
      pinned_ = {a, b, none};
      ++now_;
      if (step.kind == Kind::min) node(step.index);
      if (step.kind == Kind::store) store(step.index);
      if (step.kind == Kind::watch) watch(a);
    }
    return std::move(result_);
  }

 private:
  /// One action of the pass. For Kind::min, `index` is a node of any sort. For Kind::store, it is an index into
  /// Pass::stores. For Kind::watch, it is the watched value.
  struct Step {
    Kind kind;
    int index;
  };

  struct Value {
    std::vector<int> uses;  ///< The steps that have yet to read the value, with the next step last.
    int reg = none;
    std::optional<Operand> home;  ///< Where memory holds a copy of the value, if it does.
  };

  [[nodiscard]] std::array<Signal, 2> reads(Step step) const {
    if (step.kind == Kind::min) return {pass_.nodes[step.index].a, pass_.nodes[step.index].b};
    return {step.kind == Kind::store ? pass_.stores[step.index].first : step.index, none};
  }

  /// Fills `steps_` with the nodes in the given order, and puts the stores and watches between them. A node's result is
  /// stored right after the node. A loaded value is stored or watched just before the first node that reads it, or at
  /// the end if no node does.
  void plan_steps(const std::vector<int>& order) {
    std::vector<std::vector<Step>> waiting(values_.size());
    for (int i = 0; i < std::ssize(pass_.stores); ++i) waiting[pass_.stores[i].first].push_back({Kind::store, i});
    for (const Signal value : pass_.watched) {
      if (machine_.watches) waiting[value].push_back({Kind::watch, value});
    }
    const auto release = [&](Signal value) {
      for (const Step step : std::exchange(waiting[value], {})) steps_.push_back(step);
    };
    for (const int node : order) {
      for (const Signal value : {pass_.nodes[node].a, pass_.nodes[node].b}) release(value);
      steps_.push_back({Kind::min, node});
      for (const Signal value : {loads_ + 2 * node, loads_ + 2 * node + 1}) release(value);
    }
    for (Signal value = 0; value < loads_; ++value) release(value);
  }

  void emit(Kind kind, int reg, int first, const Operand& other) { result_.list.push_back({kind, reg, first, other}); }

  /// Returns the value's register if it has one, and otherwise its copy in memory.
  [[nodiscard]] Operand anywhere(Signal signal) const {
    const Value& value = values_[signal];
    return value.reg != none ? Operand{.reg = value.reg} : value.home.value_or(Operand{});
  }

  /// Assigns a register to `value`, and returns the register. If none is free, this evicts the unpinned value whose
  /// next use is farthest away. The distance counts double for a value that has a copy in memory, because evicting such
  /// a value needs no store.
  int allocate(Signal value) {
    const auto next_use = [&](Signal held) {
      if (held == none) return 1 << 30;
      if (std::ranges::count(pinned_, held) > 0) return -1;
      return (values_[held].uses.back() - now_) * (values_[held].home ? 2 : 1);
    };
    const auto reg = static_cast<int>(std::ranges::max_element(holder_, {}, next_use) - holder_.begin());
    if (holder_[reg] != none) {
      Value& old = values_[holder_[reg]];
      if (!old.home) {
        if (free_spills_.empty()) free_spills_.push_back(result_.spills++);
        emit(Kind::store, reg, none, old.home.emplace(Operand{.spill = free_spills_.back()}));
        free_spills_.pop_back();
      }
      old.reg = none;
    }
    holder_[reg] = value;
    return values_[value].reg = reg;
  }

  /// Returns the register of `value`, after loading the value if necessary.
  int in_register(Signal value) {
    if (values_[value].reg == none) {
      const Operand from = anywhere(value);
      emit(Kind::load, allocate(value), none, from);
    }
    return values_[value].reg;
  }

  /// Records that the current step has read `signal`. After the last read, its register and its stack slot become free.
  void use(Signal signal) {
    Value& value = values_[signal];
    value.uses.pop_back();
    if (!value.uses.empty()) return;
    if (value.reg != none) holder_[std::exchange(value.reg, none)] = none;
    if (value.home && value.home->spill != none) free_spills_.push_back(value.home->spill);
  }

  void watch(Signal value) {
    emit(Kind::watch, none, none, {.reg = in_register(value)});
    use(value);
  }

  void store(int index) {
    const Signal signal = pass_.stores[index].first;
    const Place place = pass_.stores[index].second;
    const int reg = in_register(signal);
    emit(Kind::store, reg, none, {.place = place});
    if (!values_[signal].home && place.space != Place::Space::output) values_[signal].home = {.place = place};
    use(signal);
  }

  /// Returns whether a node should read its second operand directly from memory. Loading the operand gains nothing if
  /// this is its last use, or if it would probably be evicted before its next use, because at most two registers are
  /// free or are needed later than that. But an operand that may be unaligned is always loaded if the node reads it
  /// twice, for both the minimum and the maximum.
  [[nodiscard]] bool stays_in_memory(Signal signal, bool read_twice) const {
    const Value& value = values_[signal];
    if (!value.home) return false;
    const bool aligned = value.home->spill != none || value.home->place.space >= Place::Space::carried;
    if (read_twice && !aligned) return false;
    if (value.uses.size() == 1) return true;
    const int again = value.uses[value.uses.size() - 2];
    return std::ranges::count_if(holder_,
                                 [&](Signal held) { return held == none || values_[held].uses.back() > again; }) <= 2;
  }

  /// Emits the instructions of one node, computing only the results that are used.
  void node(int index) {
    auto [a, b] = pass_.nodes[index];
    const Signal low = loads_ + 2 * index;
    const Signal high = low + 1;
    const bool both = !values_[low].uses.empty() && !values_[high].uses.empty();
    const auto dies = [&](Signal value) { return values_[value].uses.size() == 1; };
    // The operand with the lower rank() goes first. The second operand may stay in memory, and the register of the
    // first may be reused for the maximum. So the best first operand is in a register and is read for the last time
    // (dies), and the best second operand is in memory and dies.
    const auto rank = [&](Signal value) {
      return values_[value].reg == none ? (dies(value) ? 3 : 2) : dies(value) ? 0 : 1;
    };
    const bool shifts = pass_.shifts.contains(index);
    if (rank(a) > rank(b) && !shifts) std::swap(a, b);
    const int first = in_register(a);
    if (!stays_in_memory(b, both)) in_register(b);
    const Operand second = anywhere(b);

    if (both) {
      emit(Kind::min, allocate(low), first, second);
      pinned_[2] = low;
    }
    if (both && machine_.uses_rest && dies(a)) {
      emit(Kind::rest, first, values_[low].reg, second);
      use(a);
      holder_[values_[high].reg = first] = high;
      return use(b);
    }
    // The result may take an operand's register, so operands in registers are released before allocate(). An operand in
    // memory is released afterwards, or else allocate() could spill another value into its stack slot before it is
    // read.
    const Signal last = values_[high].uses.empty() ? low : high;
    use(a);
    if (second.reg != none) use(b);
    emit(shifts ? Kind::shift : last == low ? Kind::min : Kind::max, allocate(last), first, second);
    if (shifts) result_.list.back().bytes = pass_.shifts.at(index);
    if (second.reg == none) use(b);
  }

  const Pass& pass_;
  Machine machine_;
  int loads_;
  int now_ = -1;  ///< The index of the current step.

  std::vector<Step> steps_;
  std::vector<Value> values_;
  std::vector<Signal> holder_;      ///< For each register, the value that it holds, or `none`.
  std::array<Signal, 3> pinned_{};  ///< The values that the current step needs, which must not be evicted.
  std::vector<int> free_spills_;
  Instructions result_;
};

/// Returns the nodes on which a store depends, in depth-first order from each store in turn. Every node comes after the
/// nodes that it reads.
std::vector<int> depth_first(const Pass& pass) {
  const int loads = static_cast<int>(pass.loads.size());
  std::vector<int> order;
  std::vector<char> seen(pass.nodes.size());
  std::vector<std::pair<Signal, bool>> stack;
  for (auto store = pass.stores.rbegin(); store != pass.stores.rend(); ++store) stack.emplace_back(store->first, false);
  while (!stack.empty()) {
    const auto [signal, sources_done] = stack.back();
    stack.pop_back();
    if (signal < loads) continue;
    const int node = (signal - loads) / 2;
    if (sources_done) order.push_back(node);
    if (std::exchange(seen[node], 1) != 0) continue;
    const auto [a, b] = pass.nodes[node];
    stack.insert(stack.end(), {{signal, true}, {a, false}, {b, false}});
  }
  return order;
}

/// Reorders the nodes greedily, so that values are used while they are still in registers. The next node is always the
/// one with the highest gain() among the next `reach` nodes of `order` whose operands are ready. A node gains 1 for
/// each operand that is in a register, or 3 if this is also the operand's last use. It loses 1 if other nodes read both
/// of its results.
std::vector<int> by_locality(const Pass& pass, std::vector<int> order, int registers) {
  constexpr std::ptrdiff_t reach = 48;
  const int loads = static_cast<int>(pass.loads.size());
  std::vector<int> uses(loads + 2 * pass.nodes.size());
  std::vector<char> ready(uses.size());
  std::fill_n(ready.begin(), loads, 1);
  for (const int node : order) {
    ++uses[pass.nodes[node].a];
    ++uses[pass.nodes[node].b];
  }
  // A model of the registers, in which the least recently used value is evicted first.
  std::vector<Signal> recent;
  std::vector<char> held(uses.size());
  const auto touch = [&](Signal value) {
    if (held[value] != 0) std::erase(recent, value);
    held[value] = uses[value] > 0 ? 1 : 0;
    if (held[value] != 0) recent.push_back(value);
    if (std::ssize(recent) <= registers) return;
    held[recent.front()] = 0;
    recent.erase(recent.begin());
  };
  const auto gain = [&](int node) {
    const auto [a, b] = pass.nodes[node];
    if (ready[a] == 0 || ready[b] == 0) return -100;
    const auto of = [&](Signal value) { return held[value] != 0 ? (uses[value] == 1 ? 3 : 1) : 0; };
    return of(a) + of(b) - (uses[loads + 2 * node] > 0 && uses[loads + 2 * node + 1] > 0 ? 1 : 0);
  };
  for (auto next = order.begin(); next != order.end(); ++next) {
    const auto best = std::ranges::max_element(next, next + std::min(reach, order.end() - next), {}, gain);
    std::rotate(next, best, best + 1);
    const auto [a, b] = pass.nodes[*next];
    --uses[a];
    --uses[b];
    const Signal low = loads + 2 * *next;
    ready[low] = ready[low + 1] = 1;
    for (const Signal value : {a, b, low, low + 1}) touch(value);
  }
  return order;
}

/// Estimates the cost of the code. A store costs about as much as two other instructions.
std::size_t weight_of(const Instructions& code) {
  return code.list.size() + std::ranges::count(code.list, Kind::store, &Instruction::kind);
}

}  // namespace

Instructions allocate_registers(const Pass& pass, const Machine& machine) {
  std::vector<std::vector<int>> orders{depth_first(pass), depth_first(pass)};
  std::ranges::sort(orders[1]);
  for (std::size_t i = 0; i < 2; ++i) orders.push_back(by_locality(pass, orders[i], machine.registers - 2));
  Instructions best;
  for (const std::vector<int>& order : orders) {
    Instructions code = Allocator(pass, machine, order).run();
    if (best.list.empty() || weight_of(code) < weight_of(best)) best = std::move(code);
    if (best.spills == 0) break;
  }
  return best;
}

}  // namespace axmed
