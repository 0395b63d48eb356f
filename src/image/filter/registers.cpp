/// Straight-line code needs no graph colouring: when registers run out, the value whose next use is farthest leaves.
/// The order of the nodes matters more than that choice, so a few orders are tried.
#include "image/filter/registers.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace axmed {
namespace {

using Kind = Instruction::Kind;
constexpr int none = -1;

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
  /// A node, which has the kind min, a store, or the watching of a value.
  struct Step {
    Kind kind;
    int index;
  };

  struct Value {
    std::vector<int> uses;  ///< The steps that will read it, the next one last.
    int reg = none;
    std::optional<Operand> home;  ///< A copy in memory.
  };

  [[nodiscard]] std::array<Signal, 2> reads(Step step) const {
    if (step.kind == Kind::min) return {pass_.nodes[step.index].a, pass_.nodes[step.index].b};
    return {step.kind == Kind::store ? pass_.stores[step.index].first : step.index, none};
  }

  /// A value is stored as soon as it is made, and watched as soon as it is loaded.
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

  [[nodiscard]] Operand anywhere(Signal signal) const {
    const Value& value = values_[signal];
    return value.reg != none ? Operand{.reg = value.reg} : value.home.value_or(Operand{});
  }

  /// A register for a new value, which is none of the pinned ones. One that needs no store is given up sooner.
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

  int in_register(Signal value) {
    if (values_[value].reg == none) {
      const Operand from = anywhere(value);
      emit(Kind::load, allocate(value), none, from);
    }
    return values_[value].reg;
  }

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

  /// Whether loading an operand would gain nothing, as it would leave its register before it is read again.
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

  void node(int index) {
    auto [a, b] = pass_.nodes[index];
    const Signal low = loads_ + 2 * index;
    const Signal high = low + 1;
    const bool both = !values_[low].uses.empty() && !values_[high].uses.empty();
    const auto dies = [&](Signal value) { return values_[value].uses.size() == 1; };
    // The second operand may stay in memory, and the first may become the maximum.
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
    // The result may take an operand's register, but a spill must not take its slot.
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
  int now_ = -1;

  std::vector<Step> steps_;
  std::vector<Value> values_;
  std::vector<Signal> holder_;  ///< By register.
  std::array<Signal, 3> pinned_{};
  std::vector<int> free_spills_;
  Instructions result_;
};

/// The nodes that reach a store, depth first from each store in turn.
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

/// Of the nodes that are ready, and not far down `order`, always the one that best uses what was touched last.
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
  std::vector<Signal> recent;  // As registers that are given up oldest first.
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

/// A store costs about as much as two other instructions.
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
