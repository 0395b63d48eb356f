/// Evaluates each gate for all 64 lanes with bitwise operations on one 64-bit word.
#include "gates/simulator.hpp"

#include "support/ensure.hpp"

namespace axmed::gates {

Simulator::Simulator(const GateDesign& design, std::span<const Bit> cone, Random& random)
    : design_(design), cone_(cone), random_(random), bits_(design.gates.size()) {
  for (const Bit bit : cone) {
    bits_[bit] = random.next();
    if (design.gates[bit].kind == Gate::flip_flop) registers_.push_back(bit);
  }
  bits_[0] = 0;
  bits_[1] = ~std::uint64_t{0};
}

void Simulator::set(const BitWord& word, int lane, std::uint64_t value) {
  for (std::size_t i = 0; i < word.size(); ++i)
    bits_[word[i]] ^= (((bits_[word[i]] >> lane) ^ (value >> i)) & 1) << lane;
}

std::uint64_t Simulator::get(const BitWord& word, int lane) const {
  ensure(word.size() <= 64, "a simulated word fits a number");
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < word.size(); ++i) value |= ((bits_[word[i]] >> lane) & 1) << i;
  return value;
}

void Simulator::settle() {
  for (const Bit bit : cone_) {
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
}

void Simulator::clock() {
  // Read all data inputs before writing any flip-flop, since one flip-flop may feed another directly.
  std::vector<std::uint64_t> next(registers_.size());
  for (std::size_t i = 0; i < next.size(); ++i) next[i] = bits_[design_.gates[registers_[i]].a];
  for (std::size_t i = 0; i < next.size(); ++i) bits_[registers_[i]] = next[i];
}

}  // namespace axmed::gates
