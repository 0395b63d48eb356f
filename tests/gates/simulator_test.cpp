#include "gates/simulator.hpp"

#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

using gates::Gate;

TEST(GatesSimulator, LanesAreApartAndARegisterTakesAClock) {
  // A half adder on bits 2 and 3, and a register after its carry.
  const gates::GateDesign design{.gates = {{Gate::constant},
                                           {Gate::constant},
                                           {Gate::input},
                                           {Gate::input},
                                           {Gate::differ, 2, 3},
                                           {Gate::both, 2, 3},
                                           {Gate::flip_flop, 5}}};
  const std::vector<gates::Bit> cone = cone_of(design, {4, 6});
  Random random(1);
  gates::Simulator simulator(design, cone, random);
  for (int clock = 0; clock < 8; ++clock) {
    for (int lane = 0; lane < gates::Simulator::lanes; ++lane) simulator.set({2, 3}, lane, (lane + clock) % 4);
    simulator.settle();
    for (int lane = 0; clock > 0 && lane < gates::Simulator::lanes; ++lane) {
      EXPECT_EQ(simulator.get({4, 5}, lane), std::popcount((lane + clock) % 4U));
      EXPECT_EQ(simulator.get({6}, lane), (lane + clock - 1) % 4 == 3);
    }
    simulator.clock();
  }
}

}  // namespace
}  // namespace axmed::test
