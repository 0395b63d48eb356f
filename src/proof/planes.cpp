/// Finds the stages of a circuit that works on bit planes, and keeps the bits of its output that are proved.
#include "proof/planes.hpp"

#include <fmt/format.h>

#include <bit>
#include <charconv>

#include "network/footprint.hpp"
#include "support/ensure.hpp"

namespace axmed::check {

Planes::Planes(Prover& prover, const Selection& selection, std::string_view result_port)
    : prover_(prover), selection_(selection) {
  if (selection.ignored > 0) throw Unproved("planes compare every bit");
  const Footprint footprint = selection.network.footprint();
  for (int x = 0; x < footprint.window().width; ++x) {
    for (const int row : rows_in(footprint, x)) order_.push_back(footprint.input_at(x, row));
  }
  ensure(order_.size() == selection.inputs.size(), "a stage sees every input once");
  const std::string ending = fmt::format(".{}", result_port);
  for (const Net& net : prover.design.nets) {
    if (!net.name.ends_with(ending) || prover.frames.literals()[net.bits.at(0)].empty()) continue;
    const std::string instance = net.name.substr(0, net.name.size() - ending.size());
    const std::string name = instance.substr(instance.rfind('.') + 1);
    const auto number_after = [&](std::string_view mark) {
      int number = 0;
      if (const std::size_t at = name.find(mark); at != std::string::npos)
        std::from_chars(name.data() + at + mark.size(), name.data() + name.size(), number);
      return number;
    };
    const auto [clock, result] = *prover.frames.literals()[net.bits[0]].begin();
    stages_.emplace(std::pair{number_after("_"), number_after("_at_")}, Stage{instance, clock, result});
  }
}

const Planes::Stage& Planes::stage(int digit) const {
  if (!has_stage(digit)) throw Unproved(fmt::format("the stage for bit {} was not found", bit()));
  return stages_.at({bit(), digit});
}

LogicWord Planes::port(const Stage& stage, const char* name, std::optional<std::size_t> bits) const {
  const Net* const net = net_named(prover_.design, stage.instance + "." + name);
  if (net == nullptr || net->bits.size() != bits.value_or(net->bits.size()))
    throw Unproved(stage.instance + " lacks its " + name);
  return prover_.frames.at(net->bits, stage.clock);
}

LogicWord Planes::threshold(LogicWord digit) const {
  digit.insert(digit.end(), prefix_.begin(), prefix_.end());
  return digit;
}

LogicWord Planes::top_bits(int input, std::size_t bits) const {
  const LogicWord key = as_key(selection_.inputs[input], selection_.is_signed);
  ensure(bits <= key.size(), "a threshold is no wider than the inputs");
  return {key.end() - static_cast<std::ptrdiff_t>(bits), key.end()};
}

LogicWord Planes::output() const {
  ensure(bit() == -1, "every bit of the output is proved");
  return as_key(prefix_, selection_.is_signed);
}

LogicWord count_ones(LogicWord start, const LogicWord& ones) {
  start.resize(start.size() + std::bit_width(ones.size()));
  for (const Literal one : ones) start = sum(start, LogicWord(start.size()), one);
  return start;
}

}  // namespace axmed::check
