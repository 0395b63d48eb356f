/// Usage: write_kernels FILE
///
/// The build runs this program. It plans the exact median of the commonest windows, just as a filter does at run time,
/// and writes each plan's pass as C++ for src/image/filter/precompiled.cpp to include.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <fstream>

#include "image/filter/registers.hpp"
#include "image/filter/tiles.hpp"

namespace axmed {
namespace {

constexpr std::array sides{3, 5};
/// SSE4 and AVX2 have 16 vector registers, and AVX-512 and NEON have 32. The compiler needs a few for itself.
constexpr int reserved_registers = 1;

/// The call of a Step that loads an operand which is not in a register.
std::string load_of(const Pass& pass, const Operand& from) {
  if (from.spill >= 0) return fmt::format("step.spilled({})", from.spill);
  if (from.place.space == Place::Space::source) {
    const auto [row, column] = SourceGrid(pass).cell_of(from.place);
    return fmt::format("step.source({}, {})", row, column);
  }
  return fmt::format("step.{}({})", from.place.space == Place::Space::carried ? "carried" : "carried_on",
                     from.place.row);
}

/// A statement for each instruction that our own register allocator chooses, spills included. Left to itself, GCC
/// spills several times as often.
std::string statements_of(const Pass& pass, int registers) {
  const Instructions code = allocate_registers(pass, {.registers = registers, .watches = true});
  std::vector<std::string> in_register(registers);  // The name of the variable that each register holds.
  std::string text = fmt::format("    static_assert(Step::most_spills >= {});\n", code.spills);
  int variables = 0;
  for (const auto& [kind, reg, first, other, bytes] : code.list) {
    using enum Instruction::Kind;
    if (kind == store) {
      const char* const call = other.spill >= 0                            ? "spill"
                               : other.place.space == Place::Space::output ? "output"
                                                                           : "carry_on";
      text += fmt::format("    step.{}({}, {});\n", call, other.spill >= 0 ? other.spill : other.place.row,
                          in_register[reg]);
    } else if (kind == watch) {
      text += fmt::format("    step.watch({});\n", in_register[other.reg]);
    } else {
      std::string value = other.reg >= 0 ? in_register[other.reg] : load_of(pass, other);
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
  static constexpr int shape[]{{{shape}}};
  static constexpr int rows = {rows}, columns = {columns}, outputs = {outputs}, carried_rows = {carried_rows};
  template <class Step>
  static HWY_INLINE void run(Step& step) {{
#if HWY_ARCH_X86 && HWY_TARGET != HWY_AVX3
{narrow}#else
{wide}#endif
  }}
}};
)",
                     fmt::arg("side", side), fmt::arg("shape", fmt::to_string(fmt::join(shape_of(pass), ", "))),

                     fmt::arg("rows", SourceGrid(pass).rows), fmt::arg("columns", side),
                     fmt::arg("outputs", plan.outputs), fmt::arg("carried_rows", plan.carried_rows),
                     fmt::arg("narrow", statements_of(pass, 16 - reserved_registers)),
                     fmt::arg("wide", statements_of(pass, 32 - reserved_registers)));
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
