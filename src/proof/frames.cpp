/// The three-valued simulation of a design's control, and the unrolling of its gates into literals.
#include "proof/frames.hpp"

#include <algorithm>

namespace axmed::check {
namespace {

constexpr int most_clocks_to_repeat = 600;
constexpr int deepest_frame = 8000;

Level inverse(Level a) { return static_cast<Level>(high - a); }
Level chosen(Level select, Level yes, Level no) {
  return std::max({std::min(select, yes), std::min(inverse(select), no), std::min(yes, no)});
}

Level level_of(const Gate& gate, Bit bit, const Levels& now, const Levels& before) {
  const Level a = now[gate.a];
  const Level b = now[gate.b];
  switch (gate.kind) {
    case Gate::invert:
      return inverse(a);
    case Gate::both:
      return std::min(a, b);
    case Gate::either:
      return std::max(a, b);
    case Gate::differ:
      return chosen(a, inverse(b), b);
    case Gate::choose:
      return chosen(now[gate.control], b, a);
    case Gate::latch:
      return chosen(gate.active_low ? inverse(now[gate.control]) : now[gate.control], a,
                    before.empty() ? unknown_level : before[bit]);
    case Gate::flip_flop:
      return before.empty() ? now[bit] : before[gate.a];
    default:
      return now[bit];
  }
}

}  // namespace

Levels unknown_levels(const GateDesign& design, const Ties& ties) {
  Levels levels(design.gates.size(), unknown_level);
  levels[0] = low;
  levels[1] = high;
  for (const auto& [bit, value] : ties) levels[bit] = value ? high : low;
  return levels;
}

Levels settled(const GateDesign& design, std::span<const Bit> cone, Levels inputs, const Levels& before) {
  for (const Bit bit : cone) inputs[bit] = level_of(design.gates[bit], bit, inputs, before);
  return inputs;
}

Timeline::Timeline(const GateDesign& design, std::span<const Bit> cone, const Levels& first, const Levels& running)
    : clocks_{first.empty() ? unknown_levels(design) : settled(design, cone, first, {})} {
  while (end() < most_clocks_to_repeat) {
    Levels next = settled(design, cone, running, clocks_.back());
    steady_ = static_cast<int>(std::find(clocks_.begin() + 1, clocks_.end(), next) - clocks_.begin());
    if (steady_ < end()) return;
    clocks_.push_back(std::move(next));
  }
  throw LimitError("its control does not soon repeat");
}

Literal Frames::at(Bit bit, int clock) {
  if (const Level level = known_(clock)[bit]; level != unknown_level) return level == high;
  if (const auto found = literals_[bit].find(clock); found != literals_[bit].end()) return found->second;
  if (++depth_ > deepest_frame) throw LimitError("it is too deep to unroll");
  const Gate& gate = design_.gates[bit];
  const Literal made = gate.kind == Gate::flip_flop && clock > first_
                           ? at(gate.a, clock - 1)
                           : literal_of(gate, logic, [&](Bit operand) { return at(operand, clock); });
  --depth_;
  return literals_[bit][clock] = made;
}

LogicWord Frames::at(const BitWord& word, int clock) {
  LogicWord made;
  for (const Bit bit : word) made.push_back(at(bit, clock));
  return made;
}

void Frames::release(const BitWord& word, int clock) {
  for (const Bit bit : word) literals_[bit].emplace(clock, logic.variable());
}

Literal literal_of(const Gate& gate, Logic& logic, const std::function<Literal(Bit)>& operand) {
  if (gate.kind == Gate::latch) {
    const Literal open = operand(gate.control) ^ gate.active_low;
    const Literal data = operand(gate.a);
    return mux(open, data, logic.variable());
  }
  if (gate.kind < Gate::invert || gate.kind > Gate::choose) return logic.variable();
  const Literal select = gate.kind == Gate::choose ? operand(gate.control) : false;
  if (select == true) return operand(gate.b);
  const Literal a = operand(gate.a);
  if (gate.kind == Gate::invert) return ~a;
  if (gate.kind == Gate::choose && select == false) return a;
  const Literal b = operand(gate.b);
  return gate.kind == Gate::both     ? a & b
         : gate.kind == Gate::either ? a | b
         : gate.kind == Gate::differ ? a ^ b
                                     : mux(select, b, a);
}

std::vector<LogicWord> words_in(const GateDesign& design, const std::vector<std::map<int, Literal>>& literals,
                                std::size_t bits) {
  std::set<std::pair<Literal, LogicWord>> found;
  for (const Net& net : design.nets) {
    for (std::size_t first = 0; first + bits <= net.bits.size(); first += bits) {
      for (const auto& [time, lowest] : literals[net.bits[first]]) {
        LogicWord word;
        for (std::size_t i = first; i < first + bits && literals[net.bits[i]].contains(time); ++i)
          word.push_back(literals[net.bits[i]].at(time));
        if (word.size() == bits) found.emplace(std::ranges::max(word), word);
      }
    }
  }
  std::vector<LogicWord> words;
  words.reserve(found.size());
  for (const auto& entry : found) words.push_back(entry.second);
  return words;
}

}  // namespace axmed::check
