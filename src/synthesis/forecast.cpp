/// Makes a forecast by walking the circuit's live nodes in order. The walk adds up sizes and energies, and propagates
/// each signal's arrival time and switching activity. The period is the latest arrival at a register or an output, plus
/// the flip-flop's delay.
#include "synthesis/forecast.hpp"

#include <algorithm>
#include <cmath>

namespace axmed {
namespace {

using rtl::Op;

struct Wire {
  double ready = 0;     ///< The arrival time, in ns after the registers' outputs change.
  double activity = 0;  ///< The switching activity, relative to that of an input of the circuit.
};

class Forecaster {
 public:
  explicit Forecaster(const Parts& parts) : parts_(parts) {}

  Forecast run(const rtl::Module& top) {
    for (const Wire& output : walk(top, std::vector(top.ports().size(), Wire{-parts_.from_input, 1})))
      reach(output.ready);
    return total_;
  }

 private:
  /// Extends the period to cover a path that ends at `time`.
  void reach(double time) { total_.period = std::max(total_.period, time + parts_.flip_flop.delay); }

  /// Returns the size of a whole node, over all its bits, and the node's delay.
  [[nodiscard]] Part part_for(const rtl::Node& node, double operand_bits, bool reads_constant) const {
    const double bits = node.bits.value_or(1).value();
    // A comparison with a constant needs no carries, and takes about one gate for every two bits.
    if (node.op == Op::at_least && reads_constant)
      return {operand_bits / 2 * parts_.gate.size, parts_.gate.delay * std::log2(operand_bits)};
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
      case Op::minus:
        return {bits * (parts_.comparator.size + parts_.exclusive_or.size),
                parts_.comparator.delay + parts_.doubling_width * std::log2(bits) + parts_.exclusive_or.delay};
      case Op::less:
      case Op::signed_less:
      case Op::at_least:
      case Op::equal:
      case Op::plus:
        return {operand_bits * parts_.comparator.size,
                parts_.comparator.delay + parts_.doubling_width * std::log2(operand_bits)};
      default:
        return {};
    }
  }

  /// Adds a module's size, energy and paths to `total_`, given the module's inputs. Returns the module's outputs.
  std::vector<Wire> walk(const rtl::Module& module, const std::vector<Wire>& inputs) {
    const std::vector<rtl::Node>& nodes = module.nodes();
    const std::vector<char> live = module.live();
    std::vector<Wire> wires(nodes.size());
    std::vector<Wire> results;
    for (std::size_t id = 0, input = 0; id < nodes.size(); ++id) {
      const rtl::Node& node = nodes[id];
      Wire& own = wires[id];
      if (node.op == Op::input) own = inputs[input++];
      // A register that is written once in `one_in` clock cycles gets an activity of 1 / sqrt(one_in), not 1 / one_in.
      // Most logic reads several such registers, and so switches more often than any one of them.
      if (node.op == Op::reg) own.activity = 1 / std::sqrt(node.control.one_in);
      if (!live[id] || node.op == Op::input || node.op == Op::reg) continue;
      std::vector<Wire> operands;
      operands.reserve(node.operands.size());
      for (const int operand : node.operands) operands.push_back(wires[operand]);
      if (node.op == Op::instance) results = walk(*node.module, operands);
      const Part part = part_for(node, operands.empty() ? 1 : nodes[node.operands[0]].bits.value_or(1).value(),
                                 std::ranges::count(operands, 0.0, &Wire::activity) > 0);
      total_.size += part.size;
      if (operands.empty() || node.op == Op::memory) continue;
      for (const Wire& operand : operands) own.activity += operand.activity / static_cast<double>(operands.size());
      own.ready = std::ranges::max(operands, {}, &Wire::ready).ready + part.delay;
      if (node.op == Op::result) own = results[node.number.value()];
      const bool monotone = node.op == Op::bit_and || node.op == Op::bit_or;
      total_.energy += part.size * own.activity *
                       (parts_.switching + own.ready * (parts_.glitching + (monotone ? 0 : parts_.carrying)));
    }
    for (std::size_t id = 0; id < nodes.size(); ++id) {
      if (!live[id] || nodes[id].op != Op::reg) continue;
      const int next = nodes[id].operands[0];
      reach(wires[next].ready);
      const bool after_logic = rtl::is_infix(nodes[next].op);
      const double bits = nodes[id].bits.value_or(1).value();
      total_.size += bits * (parts_.flip_flop.size - (after_logic ? parts_.shared_cell : 0) +
                             (nodes[id].control.enable ? parts_.enable : 0));
      total_.energy += bits * (parts_.clocking / nodes[id].control.one_in + parts_.storing * wires[next].activity);
    }
    results.clear();
    for (const rtl::Port& port : module.ports()) {
      if (port.is_output) results.push_back(wires[port.node]);
    }
    return results;
  }

  const Parts& parts_;
  Forecast total_;
};

}  // namespace

Forecast forecast(const rtl::Module& top, const Parts& parts) { return Forecaster(parts).run(top); }

}  // namespace axmed
