#include "synthesis/forecast.hpp"

#include <algorithm>
#include <cmath>

namespace axmed {
namespace {

using rtl::Op;

struct Part {
  double size = 0;  ///< For each bit.
  double delay = 0;
};

struct Parts {
  Part gate;
  Part exclusive_or;
  Part multiplexer;
  Part comparator;
  Part flip_flop;         ///< Its delay is from the clock, with the setup.
  double shared_cell;     ///< Of a flip-flop's size, what the logic before it can hold for free.
  double enable;          ///< The size that an enable adds to a bit.
  double memory_bit;      ///< Block RAM is the same for all candidates, and so counts nothing.
  double doubling_width;  ///< The delay that a comparator of twice the width adds.
  double doubling_load;   ///< The delay that twice as many readers of a bit add.
  double from_input;      ///< Of the flip-flop's delay, what a path from a port is spared.
};

// Set to match some 400 syntheses: in square micrometres on a 45 nm library, and in logic cells; and in ns.
constexpr Parts on_cells{{2.0, 0.033}, {4.5, 0.055}, {4.3, 0.06}, {8.6, 0.1}, {8.0, 0.17}, 0, 5, 16, 0.045, 0.022, 0.1};
constexpr Parts on_ice40{{0.38, 0.3}, {0.45, 0.45}, {0.9, 0.9}, {1.6, 0.7}, {1.0, 1.5}, 1.0, 0, 0, 0.6, 0.2, 0};

class Forecaster {
 public:
  explicit Forecaster(const Parts& parts) : parts_(parts) {}

  Forecast run(const rtl::Module& top) {
    for (const double time : walk(top, std::vector(top.ports().size(), -parts_.from_input))) reach(time);
    return total_;
  }

 private:
  void reach(double time) { total_.period = std::max(total_.period, time + parts_.flip_flop.delay); }

  [[nodiscard]] Part part_for(const rtl::Node& node, double operand_bits) const {
    const double bits = node.bits.value_or(1).value();
    switch (node.op) {
      case Op::bit_and:
      case Op::bit_or:
        return {bits * parts_.gate.size, parts_.gate.delay};
      case Op::bit_xor:
        return {bits * parts_.exclusive_or.size, parts_.exclusive_or.delay};
      case Op::choose:
        return {bits * parts_.multiplexer.size, parts_.multiplexer.delay + parts_.doubling_load * std::log2(bits)};
      case Op::repeat:
        return {0, parts_.doubling_load * std::log2(bits)};
      case Op::less:
      case Op::signed_less:
      case Op::at_least:
      case Op::equal:
      case Op::plus:
        return {operand_bits * parts_.comparator.size,
                parts_.comparator.delay + parts_.doubling_width * std::log2(operand_bits)};
      case Op::memory:
        return {bits * node.number.value() * parts_.memory_bit, 0};
      default:
        return {};
    }
  }

  /// Adds a module's size, given when its inputs are ready. Returns when its outputs are.
  std::vector<double> walk(const rtl::Module& module, const std::vector<double>& inputs) {
    const std::vector<rtl::Node>& nodes = module.nodes();
    const std::vector<char> live = module.live();
    std::vector<double> ready(nodes.size());
    std::vector<double> results;
    for (std::size_t id = 0, input = 0; id < nodes.size(); ++id) {
      const rtl::Node& node = nodes[id];
      if (node.op == Op::input) ready[id] = inputs[input++];
      if (!live[id] || node.op == Op::input || node.op == Op::reg) continue;
      std::vector<double> times;
      for (const int operand : node.operands) times.push_back(ready[operand]);
      if (node.op == Op::instance) results = walk(*node.module, times);
      const Part part = part_for(node, times.empty() ? 1 : nodes[node.operands[0]].bits.value_or(1).value());
      total_.size += part.size;
      if (!times.empty() && node.op != Op::memory) ready[id] = std::ranges::max(times) + part.delay;
      if (node.op == Op::result) ready[id] = results[node.number.value()];
    }
    for (std::size_t id = 0; id < nodes.size(); ++id) {
      if (!live[id] || nodes[id].op != Op::reg) continue;
      const int next = nodes[id].operands[0];
      reach(ready[next]);
      const bool after_logic = rtl::is_infix(nodes[next].op);
      total_.size +=
          nodes[id].bits.value_or(1).value() * (parts_.flip_flop.size - (after_logic ? parts_.shared_cell : 0) +
                                                (nodes[id].control.enable ? parts_.enable : 0));
    }
    results.clear();
    for (const rtl::Port& port : module.ports()) {
      if (port.is_output) results.push_back(ready[port.node]);
    }
    return results;
  }

  const Parts& parts_;
  Forecast total_;
};

}  // namespace

Forecast forecast(const rtl::Module& top, Device device) {
  return Forecaster(device == Device::cells ? on_cells : on_ice40).run(top);
}

}  // namespace axmed
