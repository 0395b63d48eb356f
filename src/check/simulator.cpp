#include "check/simulator.hpp"

namespace axmed::check {

Simulator::Simulator(const GateDesign& design, const Roles& roles, Random& random)
    : design_(design),
      roles_(roles),
      random_(random),
      sign_(roles.is_signed ? Key{1} << (roles.output.size() - 1) : 0),
      bits_(design.gates.size()) {
  for (const Bit bit : roles.cone) {
    bits_[bit] = random.next();
    if (design.gates[bit].kind == Gate::flip_flop) registers_.push_back(bit);
  }
  bits_[0] = 0;
  bits_[1] = ~std::uint64_t{0};
  for (const auto& [bit, value] : roles.ties) bits_[bit] = bits_[value ? 1 : 0];
}

std::vector<Key> Simulator::clock(std::span<const Key> keys) {
  const std::size_t count = roles_.values.size();
  for (std::size_t value = 0; value < count; ++value) {
    for (std::size_t i = 0; i < roles_.output.size(); ++i) {
      std::uint64_t across = 0;
      for (int lane = 0; lane < lanes; ++lane) across |= (((keys[lane * count + value] ^ sign_) >> i) & 1) << lane;
      bits_[roles_.values[value].bits[i]] = across;
    }
  }
  for (const Bit bit : roles_.cone) {
    const Gate& gate = design_.gates[bit];
    const std::uint64_t a = bits_[gate.a];
    const std::uint64_t b = bits_[gate.b];
    const std::uint64_t control = gate.active_low ? ~bits_[gate.control] : bits_[gate.control];
    std::uint64_t& own = bits_[bit];
    switch (gate.kind) {
      case Gate::unknown:
        own = random_.next();
        break;
      case Gate::invert:
        own = ~a;
        break;
      case Gate::both:
        own = a & b;
        break;
      case Gate::either:
        own = a | b;
        break;
      case Gate::differ:
        own = a ^ b;
        break;
      case Gate::choose:
        own = (control & b) | (~control & a);
        break;
      case Gate::latch:
        own = (control & a) | (~control & own);
        break;
      default:
        break;
    }
  }
  std::vector<Key> outputs(lanes, sign_);
  for (std::size_t i = 0; i < roles_.output.size(); ++i) {
    for (int lane = 0; lane < lanes; ++lane) outputs[lane] ^= ((bits_[roles_.output[i]] >> lane) & 1) << i;
  }
  std::vector<std::uint64_t> next(registers_.size());
  for (std::size_t i = 0; i < next.size(); ++i) next[i] = bits_[design_.gates[registers_[i]].a];
  for (std::size_t i = 0; i < next.size(); ++i) bits_[registers_[i]] = next[i];
  return outputs;
}

}  // namespace axmed::check
