/// The format `c`: a header for C99 and C++ that computes the network, and a test program that checks the header.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "codegen/c_types.hpp"
#include "codegen/stimulus.hpp"
#include "codegen/unit.hpp"
#include "support/source.hpp"

namespace axmed {
namespace {

/// Names that the generated function cannot have: the keywords of C and C++, and names that the generated code uses.
constexpr std::string_view c_keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return co_yield "
    "compl concept const const_cast consteval constexpr constinit continue decltype default delete do double "
    "dynamic_cast else enum explicit export extern false float for friend goto if inline int long main mutable "
    "namespace new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast "
    "requires restrict return short signed sizeof static static_assert static_cast std struct switch template this "
    "thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using virtual void "
    "volatile while xor xor_eq NULL offsetof in out rows count i "
    // Macros that compilers predefine, and functions that compilers may call of their own accord.
    "unix linux i386 mips sparc printf puts putchar memcpy memmove memset ";

/// Whether the name has the form of a macro of <stdint.h>, such as INT8_MAX or UINT64_C.
bool is_limit_macro(const std::string& name) {
  const auto starts = [&](const char* start) { return name.starts_with(start); };
  const auto ends = [&](const char* end) { return name.ends_with(end); };
  return std::ranges::any_of(std::array{"INT", "UINT", "SIZE_", "PTRDIFF_", "WCHAR_", "WINT_", "SIG_ATOMIC_"},
                             starts) &&
         std::ranges::any_of(std::array{"_MIN", "_MAX", "_C", "_WIDTH"}, ends);
}

bool c_reserves(const std::string& name) {
  return listed(c_keywords, name) || name.ends_with("_t") || is_limit_macro(name);
}

/// Returns the C type that the nodes compare. With `nan_largest` that is an integer key; see keys().
std::string inner_type(const Unit& unit) {
  if (!unit.spec.c.nan_largest) return std::string(c_type(unit.spec.c.type).name);
  return unit.spec.c.type == ValueType::float32 ? "uint32_t" : "uint64_t";
}

/// Writes NAME_key() and its inverse NAME_value(), which convert between a float and an unsigned key for `nan_largest`.
///
/// Inverting the sign bit of a positive float, and every bit of a negative one, gives unsigned integers in the order of
/// the floats, with NaNs at both ends. Subtracting the integer for minus infinity then wraps the NaNs at the bottom
/// round to the top. The conversion loses no information, and -ffast-math can assume nothing about the integers.
void keys(Code& code, const Unit& unit) {
  const int bits = unit.spec.c.type == ValueType::float32 ? 32 : 64;
  code.line(R"(// The bits of a value as an integer of the same order, with NaNs at the top; and back.
static inline {1} {0}_key({2} value) {{
  {1} bits;
  memcpy(&bits, &value, sizeof bits);
  return (bits ^ ((0u - (bits >> {3})) | ({1})1 << {3})) - {4:#x}u;
}}
static inline {2} {0}_value({1} key) {{
  const {1} ordered = key + {4:#x}u, bits = ordered ^ (((ordered >> {3}) - 1u) | ({1})1 << {3});
  {2} value;
  memcpy(&value, &bits, sizeof value);
  return value;
}}
)",
            unit.name(), inner_type(unit), c_type(unit.spec.c.type).name, bits - 1,
            (std::uint64_t{1} << (c_type(unit.spec.c.type).bits - 1)) - 1);
}

/// Writes a statement for each minimum and maximum that is used. The inputs must be declared already, as in_0, in_1 and
/// so on.
void nodes(Code& code, const Unit& unit, std::string_view indent) {
  const Schedule& circuit = unit.circuit;
  for (int i = 0; i < std::ssize(circuit.cells); ++i) {
    for (const int side : {0, 1}) {
      const Signal signal = circuit.inputs + 2 * i + side;
      if (!circuit.used[signal]) continue;
      code.line("{}const {} {} = {}_{}({}, {});", indent, inner_type(unit), name_of(circuit, {signal}), unit.name(),
                side == 0 ? "lesser" : "greater", name_of(circuit, {circuit.cells[i].a.signal}),
                name_of(circuit, {circuit.cells[i].b.signal}));
    }
  }
}

/// Whether a test word stands for a NaN under `nan_largest`. The two greatest words, which are frequent in the test
/// cases, stand for a negative and a positive NaN.
bool is_nan(const Word& word) { return word.find('0') >= word.size() - 1; }

/// Returns a test word as a C literal. For a floating-point type, the word stands for a signed whole number.
std::string literal(const Word& word, const CType& type, bool nan_largest) {
  if (nan_largest && is_nan(word)) return fmt::format("{}({})(0.0 / 0.0)", word.back() == '0' ? "-" : "", type.name);
  const std::uint64_t offset = std::stoull(word, nullptr, 2);
  if (!type.is_signed) return fmt::format("{}u", offset);
  const auto value = static_cast<std::int64_t>(offset - (std::uint64_t{1} << (type.bits - 1)));
  if (type.is_float) return fmt::format("{}.0{}", value, type.bits == 24 ? "f" : "");
  return offset == 0 ? fmt::format("INT{}_MIN", type.bits) : fmt::to_string(value);
}

/// Writes NAME_switched(), which returns the network's result if it differs from the centre by more than the threshold
/// and may replace the centre, and otherwise returns the centre. Integers are subtracted as unsigned numbers, which
/// cannot overflow.
void switching_function(Code& code, const Unit& unit) {
  const CType type = c_type(unit.spec.c.type);
  const double threshold = unit.switching().threshold.value_or(0);
  const std::string real = unit.spec.c.type == ValueType::float32 ? fmt::format("{:#}f", static_cast<float>(threshold))
                                                                  : fmt::format("{:#}", threshold);
  const std::string whole = fmt::format("uint{}_t", type.bits);
  std::string test =
      type.is_float
          ? "(result > centre ? result - centre : centre - result) > " + real
          : fmt::format("({0})(result > centre ? ({0})result - ({0})centre : ({0})centre - ({0})result) > {1:.0f}u",
                        whole, threshold);
  const std::optional<Replace> replace = unit.switching().replacement.pixels;
  if (replace == Replace::extremes) {
    const auto [bottom, top] = extreme_bounds(unit, type.bits);
    test = fmt::format("((centre <= {} || centre >= {}) &&\n          {})", literal(bottom, type, false),
                       literal(top, type, false), test);
  } else if (unit.switching().replacement) {
    test = fmt::format("(centre {} result &&\n          {})", replace == Replace::bright ? '>' : '<', test);
  }
  // The constant is the key of plus infinity, so only a NaN has a greater key.
  if (unit.spec.c.nan_largest)
    test = fmt::format("{0}_key(centre) > {1} || {0}_key(result) > {1} ||\n         {2}", unit.name(),
                       unit.spec.c.type == ValueType::float32 ? "0xff000001u" : "0xffe0000000000001u", test);
  code.line("static inline {1} {0}_switched({1} centre, {1} result) {{\n  return {2} ? result : centre;\n}}\n",
            unit.name(), type.name, test);
}

std::string write_c(const Unit& unit) {
  const Schedule& circuit = unit.circuit;
  const std::string& name = unit.name();
  const CType type = c_type(unit.spec.c.type);
  std::string notes = "It is straight-line code without branches, and always returns one of its inputs, unchanged.";
  if (unit.spec.c.nan_largest) {
    notes += " A NaN counts as larger than every number, and -0 as less than +0.";
  } else if (type.is_float) {
    notes +=
        " If an input is NaN, the result is still one of the inputs, perhaps the NaN, but of no stated rank. "
        "-0 and +0 count as equal.";
  }
  const Switching& switching = unit.switching();
  if (switching && type.is_float)
    notes += fmt::format(" The difference is rounded to the type. If it is of a NaN, it {} the threshold.",
                         unit.spec.c.nan_largest ? "is above" : "is within");
  Code code;
  code.append(unit.header("//", notes));
  code.line("#ifndef AXMED_{0}_H\n#define AXMED_{0}_H\n\n#include <stddef.h>\n#include <stdint.h>\n{1}", name,
            unit.spec.c.nan_largest ? "#include <string.h>\n" : "");
  if (unit.spec.c.nan_largest) keys(code, unit);
  const std::string inner = inner_type(unit);
  // Wraps `value` in a call of NAME_key() or NAME_value(), if the nodes work on keys.
  const auto through = [&](const char* function, const std::string& value) {
    return unit.spec.c.nan_largest ? fmt::format("{}_{}({})", name, function, value) : value;
  };
  const int centre = switching ? switching.centre_row : -1;
  const auto result = [&](const std::string& centre_value) {
    const std::string own = through("value", name_of(circuit, {circuit.outputs[0].signal}));
    return switching ? fmt::format("{}_switched({}, {})", name, centre_value, own) : own;
  };
  if (switching) switching_function(code, unit);
  if (!circuit.cells.empty()) {
    code.line("static inline {1} {0}_lesser({1} a, {1} b) {{ return a < b ? a : b; }}", name, inner);
    code.line("static inline {1} {0}_greater({1} a, {1} b) {{ return a > b ? a : b; }}\n", name, inner);
  }
  code.line("static inline {1} {0}(const {1} in[{2}]) {{", name, type.name, circuit.inputs);
  for (int i = 0; i < circuit.inputs; ++i) {
    if (circuit.used[i]) code.line("  const {} in_{} = {};", inner, i, through("key", fmt::format("in[{}]", i)));
  }
  nodes(code, unit, "  ");
  code.line("  return {};\n}}\n", result(fmt::format("in[{}]", centre)));

  code.line("// Sets out[i] from rows[0][i] to rows[{}][i], for each i below count, in a loop that compilers",
            circuit.inputs - 1);
  code.line("// vectorise at -O3. The rows may overlap each other, as the shifted rows of an image do, but not out.");
  code.line("static inline void {0}_rows(const {1}* const rows[{2}], {1}* __restrict out, size_t count) {{", name,
            type.name, circuit.inputs);
  for (int i = 0; i < circuit.inputs; ++i) {
    if (circuit.used[i] || i == centre) code.line("  const {0}* const row_{1} = rows[{1}];", type.name, i);
  }
  // The pragmas tell the compiler that the loop is safe to vectorise. The promise of __restrict is lost when the
  // function is inlined, and compilers will not test this many rows for overlap at run time.
  code.line(
      "#if defined(__clang__)\n#pragma clang loop vectorize(assume_safety)\n#elif defined(__GNUC__)\n#pragma GCC "
      "ivdep\n#endif");
  code.line("  for (size_t i = 0; i < count; ++i) {{");
  for (int i = 0; i < circuit.inputs; ++i) {
    if (circuit.used[i]) code.line("    const {} in_{} = {};", inner, i, through("key", fmt::format("row_{}[i]", i)));
  }
  nodes(code, unit, "    ");
  code.line("    out[i] = {};\n  }}\n}}\n\n#endif", result(fmt::format("row_{}[i]", centre)));
  return code.take();
}

/// Returns a C program that includes `header`, and checks both NAME() and NAME_rows() on the test cases.
std::string c_bench(const Unit& unit, const std::string& header) {
  if (printable(header) != header || header.find_first_of("\"\\?") != std::string::npos) {
    throw InputError(fmt::format("C cannot #include a file named '{}'; choose a plainer name", printable(header)));
  }
  const CType type = c_type(unit.spec.c.type);
  const std::vector<Case> cases = test_cases(unit, type.bits);
  Code code;
  code.append(unit.header("//", "This program checks both functions against the network's own evaluation."));
  code.line(R"(#include "{}"

// Without <stdio.h>, none of whose names is then barred to the function.
#ifdef __cplusplus
extern "C"
#endif
int printf(const char* format, ...);
)",
            header);
  code.line("// The inputs, and then the expected output.");
  code.line("static const {} {}_cases[{}][{}] = {{", type.name, unit.name(), cases.size(), unit.circuit.inputs + 1);
  for (const Case& test : cases) {
    std::vector<std::string> values;
    values.reserve(test.inputs.size());
    for (const Word& word : test.inputs) values.push_back(literal(word, type, unit.spec.c.nan_largest));
    if (!test.note.empty()) code.line("  // {}", test.note);
    const Word output = evaluate(unit.network, test.inputs);
    const Word& centre = test.inputs[unit.switching().centre_row];
    const bool of_nan = unit.spec.c.nan_largest && (is_nan(centre) || is_nan(output));
    code.line("  {{{}, {}}},", fmt::join(values, ", "),
              literal(of_nan ? output : switched(unit, centre, output, test_threshold(unit, type.bits, 0)), type,
                      unit.spec.c.nan_largest));
  }
  code.line(R"(}};

int main(void) {{
  static {1} in[{2}][{3}], out[{3}];
  const {1}* rows[{2}];
  int count = 0;
  for (int in_0 = 0; in_0 < {2}; ++in_0) {{
    for (int i = 0; i < {3}; ++i) in[in_0][i] = {0}_cases[i][in_0];
    rows[in_0] = in[in_0];
  }}
  {0}_rows(rows, out, {3});
  for (int i = 0; i < {3}; ++i) {{
    if ({0}({0}_cases[i]) == {0}_cases[i][{2}] && out[i] == {0}_cases[i][{2}]) continue;{4}
    printf("case %d: wrong output\n", i);
    ++count;
  }}
  printf("%s: %d of {3} cases wrong\n", count == 0 ? "PASS" : "FAIL", count);
  return count == 0 ? 0 : 1;
}})",
            unit.name(), type.name, unit.circuit.inputs, cases.size(),
            unit.spec.c.nan_largest ? fmt::format("\n    if ({0}_cases[i][{1}] != {0}_cases[i][{1}] && out[i] != "
                                                  "out[i] && {0}({0}_cases[i]) != {0}({0}_cases[i])) continue;",
                                                  unit.name(), unit.circuit.inputs)
                                    : "");
  return code.take();
}

}  // namespace

extern const FormatInfo c_format{.name = "c",
                                 .kind = FormatInfo::software,
                                 .extensions = {".h"},
                                 .reserves = c_reserves,
                                 .write = write_c,
                                 .bench = c_bench};

}  // namespace axmed
