/// Usage: write_kernels FILE
///
/// The build runs this program. It plans the exact median of the commonest windows, just as a filter does at run time,
/// and writes each plan's pass as C++ for src/image/filter/precompiled.cpp to include.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "image/filter/registers.hpp"
#include "image/filter/tiles.hpp"

namespace axmed {
namespace {

constexpr std::array sides{3, 5};

/// The call of a Step that loads the vector at a place.
std::string load_of(const Pass& pass, Place place) {
  if (place.space == Place::Space::source)
    return fmt::format("step.source({})", std::ranges::find(pass.loads, place) - pass.loads.begin());
  return fmt::format("step.{}({})", place.space == Place::Space::carried ? "carried" : "carried_on", place.row);
}

/// The compiler gives the values their registers, but it keeps the order of the statements, and the order decides how
/// many values spill. So the statements follow the instructions that our own allocator chooses.
std::string statements_of(const Pass& pass) {
  const Machine machine{.registers = 16, .watches = true};
  const Instructions code = allocate_registers(pass, machine);
  std::vector<std::string> in_register(machine.registers);  // The names of the variables that these places hold.
  std::vector<std::string> in_spill(code.spills);
  std::string text;
  int variables = 0;
  for (const auto& [kind, reg, first, other, bytes] : code.list) {
    using enum Instruction::Kind;
    if (kind == store && other.spill >= 0) {
      in_spill[other.spill] = in_register[reg];
    } else if (kind == store) {
      text += fmt::format("    step.{}({}, {});\n", other.place.space == Place::Space::output ? "output" : "carry_on",
                          other.place.row, in_register[reg]);
    } else if (kind == watch) {
      text += fmt::format("    step.watch({});\n", in_register[other.reg]);
    } else {
      std::string value = other.reg >= 0     ? in_register[other.reg]
                          : other.spill >= 0 ? in_spill[other.spill]
                                             : load_of(pass, other.place);
      if (kind != load) value = fmt::format("hn::{}({}, {})", kind == min ? "Min" : "Max", in_register[first], value);
      in_register[reg] = fmt::format("v{}", variables++);
      text += fmt::format("    const auto {} = {};\n", in_register[reg], value);
    }
  }
  return text;
}

std::string kernel_of(int side) {
  const int middle = side * side / 2;
  const WindowLayout centred{.footprint = Window{side, side}, .left = side / 2, .top = side / 2};
  const Plan plan = plan_tiles(centred, {.least = middle, .most = middle, .carries = true});
  const Pass& pass = plan.passes.at(0);
  return fmt::format(R"(struct Median{side} {{
  static constexpr std::array shape{{{shape}}};
  static constexpr std::array watched{{{watched}}};
  static constexpr int loads = {loads}, outputs = {outputs}, carried_rows = {carried_rows};
  template <class Step>
  static HWY_INLINE void run(Step& step) {{
{statements}  }}
}};
)",
                     fmt::arg("side", side), fmt::arg("shape", fmt::to_string(fmt::join(shape_of(pass), ", "))),
                     fmt::arg("watched", fmt::to_string(fmt::join(pass.watched, ", "))),
                     fmt::arg("loads", pass.loads.size()), fmt::arg("outputs", plan.outputs),
                     fmt::arg("carried_rows", plan.carried_rows), fmt::arg("statements", statements_of(pass)));
}

}  // namespace
}  // namespace axmed

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  std::ofstream file(argv[1]);
  for (const int side : axmed::sides) file << axmed::kernel_of(side);
  file << fmt::format("using Precompiled = std::tuple<Median{}>;\n", fmt::join(axmed::sides, ", Median"));
  return file.flush() ? 0 : 1;
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 1;
}
