/// Simulates the gates with three levels (0, 1 and unknown). The levels of every clock are kept, so that an unknown
/// output bit can be traced back to its cause.
#include "check/replay.hpp"

#include "proof/frames.hpp"

namespace axmed::check {
namespace {

/// Searches backwards from `output`, through unknown bits only, and returns the first hazard found, or "". The data
/// inputs of a mux are searched before its select.
std::string hazard_behind(const GateDesign& design, const std::vector<Levels>& clocks, Bit output) {
  using Moment = std::pair<Bit, std::size_t>;
  std::set<Moment> seen;
  for (std::vector<Moment> waiting{{output, clocks.size() - 1}}; !waiting.empty();) {
    const auto [bit, clock] = waiting.back();
    waiting.pop_back();
    const Levels& now = clocks[clock];
    if (clock == 0 || now[bit] != unknown_level || !seen.emplace(bit, clock).second) continue;
    const Gate& gate = design.gates[bit];
    if (gate.kind == Gate::unknown && design.hazards.contains(bit)) return design.hazards.at(bit);
    if (gate.kind == Gate::flip_flop) {
      waiting.emplace_back(gate.a, clock - 1);
      continue;
    }
    waiting.emplace_back(gate.control, clock);
    const Level select = gate.kind == Gate::choose ? now[gate.control] : unknown_level;
    if (select != high) waiting.emplace_back(gate.a, clock);
    if (select != low) waiting.emplace_back(gate.b, clock);
  }
  return "";
}

/// Follows one path of unknown bits back through the gates and the clocks, to find an undefined signal, or a register
/// or latch that kept its value.
Replayed trace(const GateDesign& design, const std::vector<Levels>& clocks, Bit bit) {
  Replayed cause;
  BitWord path;
  Bit last_register = 0;
  for (std::size_t clock = clocks.size() - 1; clock > 0 && design.gates[bit].kind != Gate::input;) {
    const Gate& gate = design.gates[bit];
    const Levels& now = clocks[clock];
    path.push_back(bit);
    if (gate.kind == Gate::unknown) {
      while (path.size() > 1 && design.name_of(path.back()) == unnamed) path.pop_back();
      const std::string name = design.name_of(path.back());
      return {.undefined = path.back() == bit ? "Nothing drives " + name + " with a 0 or a 1."
                                              : name + " is given an undefined value."};
    }
    const bool selects = gate.kind == Gate::choose || gate.kind == Gate::latch;
    const bool closed = gate.kind == Gate::latch && now[gate.control] == (gate.active_low ? high : low);
    if (cause.kept.empty() && (closed || bit == last_register)) cause.kept = design.name_of(bit);
    if (gate.kind == Gate::flip_flop) last_register = bit;
    if (closed || gate.kind == Gate::flip_flop) {
      --clock;
      bit = closed ? bit : gate.a;
    } else if (selects && now[gate.control] == unknown_level) {
      bit = gate.control;
    } else {
      bit = (gate.kind == Gate::choose ? now[gate.control] == low : now[gate.a] == unknown_level) ? gate.a : gate.b;
    }
  }
  return cause;
}

}  // namespace

Replayed replay_from_start(const GateDesign& design, const Roles& roles, std::span<const std::vector<Key>> steps,
                           int wait) {
  const Key sign = roles.is_signed ? Key{1} << (roles.output.size() - 1) : 0;
  const Levels start = unknown_levels(design, roles.ties);
  std::vector<Levels> clocks{Levels(design.gates.size(), unknown_level)};
  for (std::size_t clock = 0; clock < steps.size() + wait; ++clock) {
    Levels now = start;
    for (std::size_t k = 0; clock < steps.size() && k < roles.values.size(); ++k) {
      for (std::size_t i = 0; i < roles.output.size(); ++i)
        now[roles.values[k].bits[i]] = (((steps[clock][k] ^ sign) >> i) & 1) != 0 ? high : low;
    }
    clocks.push_back(settled(design, roles.cone, std::move(now), clocks.back()));
  }
  Key output = sign;
  for (std::size_t i = 0; i < roles.output.size(); ++i) {
    const Level level = clocks.back()[roles.output[i]];
    if (level == unknown_level) {
      std::string hazard = hazard_behind(design, clocks, roles.output[i]);
      return hazard.empty() ? trace(design, clocks, roles.output[i]) : Replayed{.hazard = std::move(hazard)};
    }
    output ^= Key{level == high} << i;
  }
  return {output};
}

}  // namespace axmed::check
