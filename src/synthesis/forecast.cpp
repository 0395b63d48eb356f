#include "synthesis/forecast.hpp"

#include <algorithm>
#include <cmath>

namespace axmed {
namespace {

using rtl::Op;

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

Forecast forecast(const rtl::Module& top, const Parts& parts) { return Forecaster(parts).run(top); }

}  // namespace axmed
