/// Tiles a memory with macros, and weighs the organisations of a line memory by arithmetic.
///
/// A tiling has banks of equal depth, of which only one works at a time. A bank is macros side by side, perhaps of
/// several widths, which all work together.
#include "synthesis/memory.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "circuits/circuit.hpp"
#include "rtl/figures.hpp"

namespace axmed {
namespace {

/// A macro should take no more than this share of the period, which leaves time for the multiplexers behind it.
constexpr double access_share = 0.75;

// The model for a memory without macros is fitted to the SRAMs and cells of IHP's SG13G2 process. Its units are the
// area of a flip-flop, and the energy of clocking a flip-flop. The circuits around the array count as further words and
// bits.
constexpr double bit_area = 0.069;
constexpr double further_words = 160;
constexpr double further_bits = 4;
constexpr double two_port_factor = 1.9;
constexpr double bit_energy = 20;       ///< For each bit of an access to the shallowest memory.
constexpr double doubling_words = 600;  ///< An access to a memory of this depth takes twice as much.

/// The area of a flip-flop with the multiplexers around it, in flip-flops.
constexpr double register_area = 1.5;

/// Returns the cheapest tiling whose banks have `depth` words. Some macro must be that deep.
MemoryCost tiling(const std::vector<gates::Sram>& macros, const MemoryUse& use, std::int64_t depth,
                  const BuildGoal& goal) {
  const int banks = static_cast<int>((use.words + depth - 1) / depth);
  // Element b is the cheapest way to store at least b bits of each word.
  std::vector<MemoryCost> best(use.width + 1);
  for (int bits = 1; bits <= use.width; ++bits) {
    for (const gates::Sram& macro : macros) {
      if (macro.words < depth) continue;
      MemoryCost cost{{{macro.name, banks}},
                      banks * macro.area,
                      use.reads * macro.read_pj + use.writes * macro.write_pj,
                      banks * macro.leakage_mw,
                      macro.access_ns};
      cost.add(best[std::max(bits - macro.width, 0)]);
      if (best[bits].macros.empty() || cost.size(goal) < best[bits].size(goal)) best[bits] = std::move(cost);
    }
  }
  return best.back();
}

/// Returns the organisations that agree with what the user gave.
std::vector<LineMemory> organisations_for(const VideoSpec& video, bool has_macros) {
  const LineMemory& given = video.memory;
  // Users may have replaced the two-port module by one of their own.
  if (given.ports == MemoryPorts::two_port || (video.memory_module && !has_macros && given == LineMemory()))
    return {given};
  std::vector<LineMemory> all;
  if (!given.has_one_port()) all.push_back(given);
  for (const int pack : given.pack > 0 ? std::vector{given.pack} : std::vector{2, 4, 8}) {
    for (const bool rotate : {false, true}) {
      if (pack > 1 && (rotate || !given.rotate)) all.push_back({MemoryPorts::single_port, pack, rotate});
    }
  }
  return all;
}

}  // namespace

void MemoryCost::add(const MemoryCost& other) {
  for (const auto& [name, count] : other.macros) macros[name] += count;
  area += other.area;
  access_pj += other.access_pj;
  leakage_mw += other.leakage_mw;
  access_ns = std::max(access_ns, other.access_ns);
}

double MemoryCost::size(const BuildGoal& goal) const {
  return goal.minimize == Minimize::area ? area : access_pj + leakage_mw * goal.period_ns;
}

MemoryPrices::MemoryPrices(const Target& target, const CellLibrary& library)
    : macros_(gates::read_srams(target.sram)), gates_clock_(target.clock_gating) {
  for (const auto& [name, cell] : library.cells) {
    if (cell.kind != gates::Cell::flip_flop || (flip_flop_area_ > 0 && cell.area >= flip_flop_area_)) continue;
    flip_flop_area_ = cell.area;
    for (int i = 0; const gates::Pin& pin : cell.pins) {
      if (!cell.trigger.reads(i++)) continue;
      flip_flop_pj_ = pin.capacitance * cell.volts * cell.volts;
      for (const gates::Arc& arc : pin.power)
        flip_flop_pj_ += (arc.figures[0].at(0, 0) + arc.figures[1].at(0, 0)) / static_cast<double>(pin.power.size());
    }
  }
}

MemoryCost MemoryPrices::cost(const MemoryUse& use, const BuildGoal& goal) const {
  if (macros_.empty()) {
    const auto words = static_cast<double>(use.words);
    return {
        .area = flip_flop_area_ * bit_area * (words + further_words) * (use.width + further_bits) *
                (use.two_ports ? two_port_factor : 1),
        .access_pj = flip_flop_pj_ * bit_energy * (1 + words / doubling_words) * use.width * (use.reads + use.writes)};
  }
  std::vector<gates::Sram> usable = macros_;
  std::erase_if(usable, [&](const gates::Sram& macro) { return use.two_ports && !macro.two_ports; });
  refuse_if(usable.empty(), "no macro of `sram` has two ports; give `memory` single-port");
  const double fastest = std::ranges::min(usable, {}, &gates::Sram::access_ns).access_ns;
  const double slowest = goal.period_ns > 0 ? std::max(access_share * goal.deadline_ns(), fastest) : HUGE_VAL;
  std::erase_if(usable, [&](const gates::Sram& macro) { return macro.access_ns > slowest; });
  // The depth is chosen for area, whatever the goal. Many shallow banks would seem to save energy, but only because the
  // wires and the multiplexer between them are not counted, and they would take several times the area.
  std::set<std::int64_t, std::greater<>> depths;
  for (const gates::Sram& macro : usable) depths.insert(macro.words);
  const auto area_with = [&](std::int64_t depth) { return tiling(usable, use, depth, {}).area; };
  return tiling(usable, use, std::ranges::min(depths, {}, area_with), goal);
}

double MemoryPrices::organise(const Network& net, CircuitSpec& spec, const BuildGoal& goal) const {
  if (net.footprint().window().height == 1) return 0;
  const VideoSpec& video = spec.video;
  const int beats = video.pitch() * ((video.frame_width + spec.selection.pixels - 1) / spec.selection.pixels);
  const bool has_two_ports = macros_.empty() || std::ranges::any_of(macros_, &gates::Sram::two_ports);
  const std::vector<LineMemory> all = organisations_for(video, !macros_.empty());
  // An organisation ranks by whether it is too slow, and then by the size of its memory and of its registers.
  std::map<std::pair<bool, double>, std::pair<LineMemory, double>> ranked;
  for (const LineMemory& memory : all) {
    if (!memory.has_one_port() && !has_two_ports && all.size() > 1) continue;
    spec.video.memory = memory;
    const rtl::Census census = rtl::census_of(*build_circuit(net, spec).top);
    if (census.memories == 0) return 0;
    const int pack = memory.beats_in_word();
    const auto width = static_cast<int>(census.memory_bits / census.memory_words);
    const MemoryCost one = cost({census.memory_words / census.memories, width, !memory.has_one_port(), 1.0 / pack,
                                 1.0 / pack / census.memories},
                                goal);
    // A single-port memory has registers for the words that it has read, for the word to be written, and perhaps spare
    // ones.
    const int spare_words = video.runtime_size || beats < 2 * pack ? 2 : beats % pack != 0 ? 1 : 0;
    const double registers = memory.has_one_port() ? width * (1 + census.memories * (1.0 + spare_words)) : 0;
    const double clocked = gates_clock_ ? registers / pack * std::log2(2 * pack) : registers;
    const double size = census.memories * one.size(goal);
    const bool of_area = goal.minimize == Minimize::area;
    ranked.emplace(std::pair{one.access_ns > access_share * goal.deadline_ns(),
                             size + (of_area ? registers * register_area * flip_flop_area_ : clocked * flip_flop_pj_)},
                   std::pair{memory, of_area ? size : size / spec.selection.pixels});
  }
  spec.video.memory = ranked.begin()->second.first;
  return ranked.begin()->second.second;
}

}  // namespace axmed
