/// The instructions for any number of registers, run on single numbers: so also those for processors that are not at
/// hand.
#include "image/filter/registers.hpp"

#include <map>
#include <set>

#include "helpers/helpers.hpp"
#include "image/filter/tiles.hpp"

namespace axmed::test {
namespace {

using Cells = std::map<std::tuple<Place::Space, int, int>, int>;

int& cell(Cells& cells, Place place) { return cells[{place.space, place.row, place.offset}]; }

/// Returns the sum of what was watched.
int run_instructions(const Instructions& code, int register_count, Cells& cells) {
  std::vector<int> registers(register_count);
  std::vector<int> stack(code.spills);
  int watched = 0;
  for (const auto& [kind, reg, first, from, bytes] : code.list) {
    int& other = from.reg >= 0     ? registers.at(from.reg)
                 : from.spill >= 0 ? stack.at(from.spill)
                                   : cell(cells, from.place);
    using enum Instruction::Kind;
    if (kind == load) registers.at(reg) = other;
    if (kind == store) other = registers.at(reg);
    if (kind == min) registers.at(reg) = std::min(registers.at(first), other);
    if (kind == max) registers.at(reg) = std::max(registers.at(first), other);
    if (kind == rest) registers.at(reg) ^= registers.at(first) ^ other;
    if (kind == shift) registers.at(reg) = registers.at(first) / 2 + other / 3 + bytes;
    if (kind == watch) watched += other;
  }
  return watched;
}

TEST(ImageRegisters, InstructionsDoWhatThePassSays) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Window window{1 + random.below(9), 1 + random.below(9)};
    const int rank = random.below(window.width * window.height);
    Plan plan = trial % 3 == 0 ? plan_tiles({window}, {.least = rank, .most = rank, .carries = random.coin()})
                               : plan_across(*random_sliding(window, random.below(100), random).sliding(), 1);
    const Machine machine{std::array{5, 15, 16, 32}.at(trial % 4), random.coin(), true};
    for (Pass& pass : plan.passes) {
      Cells cells;
      std::vector<int> values;
      values.reserve(pass.loads.size());
      for (const Place place : pass.loads) values.push_back(cell(cells, place) = random.below(1 << 20));
      std::set<Signal> read;
      for (const auto [a, b] : pass.nodes) read.insert({a, b});
      for (const auto& store : pass.stores) read.insert(store.first);
      for (int i = 0; i < std::ssize(pass.nodes); ++i) {
        const int a = values[pass.nodes[i].a];
        const int b = values[pass.nodes[i].b];
        // A shift has one result, and its operands may not change places.
        const bool shifts = !read.contains(static_cast<Signal>(values.size()) + 1) && random.coin();
        if (shifts) pass.shifts[i] = 1 + random.below(longest_shift);
        values.insert(values.end(), {shifts ? a / 2 + b / 3 + pass.shifts[i] : std::min(a, b), std::max(a, b)});
      }
      Cells expected = cells;
      for (const auto& [value, place] : pass.stores) cell(expected, place) = values[value];
      int watched = 0;
      for (const Signal value : pass.watched) watched += values[value];
      ASSERT_EQ(run_instructions(allocate_registers(pass, machine), machine.registers, cells), watched) << trial;
      ASSERT_EQ(cells, expected) << trial;
    }
  }
}

}  // namespace
}  // namespace axmed::test
