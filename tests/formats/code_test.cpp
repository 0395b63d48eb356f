/// Source text is read as what it computes, or refused.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "axmed/analysis.hpp"
#include "axmed/io.hpp"
#include "helpers/helpers.hpp"
#include "network/pair_list.hpp"

namespace axmed::test {
namespace {

const char* const order = "#define ORDER(x, y) if (y < x) { int kept = x; x = y; y = kept; }\n";
const char* const three = " ORDER(w[0], w[2]); ORDER(w[0], w[1]); ORDER(w[1], w[2]); ";

std::string function(const std::string& before, const std::string& body, const std::string& parameters = "int* w") {
  return fmt::format("{}\nint middle({}) {{\n{}\n}}\n", before, parameters, body);
}

/// The usual three calls and the middle wire, after a definition of ORDER.
std::string with(const std::string& definition) { return function(definition, three + std::string("return w[1];")); }

ReadResult read(const std::string& text, const ReadOptions& options = {}) { return parse_network(text, "t", options); }

std::string refusal(const std::string& text, const ReadOptions& options = {}) {
  return error_of([&] { read(text, options); });
}

void expect_median(const std::string& text, int inputs, std::size_t conditions, const ReadOptions& options = {}) {
  SCOPED_TRACE(text);
  ASSERT_EQ(refusal(text, options), "(nothing was thrown)");
  const ReadResult result = read(text, options);
  EXPECT_EQ(result.network.inputs(), inputs);
  EXPECT_TRUE(analyze(result.network).exact());
  EXPECT_EQ(result.conditions().size(), conditions) << fmt::format("{}", fmt::join(result.conditions(), "; "));
}

TEST(FormatsCode, NothingIsLostAfterOtherText) {
  for (const std::string before : {"case 3:", "again:", "else", "} else {", "default:", "always @* begin", "def f(w):",
                                   " * it's the tail, ORDER(w[1], w[0]); see http://x */", "#include <a.h>\n"}) {
    expect_median(before + three, 3, 1);
  }
  expect_median("case 3: order(0, 2); order(0, 1); order(1, 2); break;", 3, 1);
  expect_median("always @* begin" + std::string(three) + "middle = w[1]; end", 3, 1);
  expect_median("/* ORDER(w[0], w[1]);\n ORDER(w[1], w[0]); */" + std::string(three) + "\nother();", 3, 1,
                {.lines = std::pair{2, 2}});
  expect_median(function(order, "if (size == 3) {\n" + std::string(three) + "return w[1];\n}\nreturn 0;"), 3, 1,
                {.lines = std::pair{4, 6}});
}

TEST(FormatsCode, DefinitionsAreWorkedOut) {
  for (const char* definition : {
           order,
           "#define ORDER(a, b) { if ((a) > (b)) SWAP((a), (b)); }\n#define SWAP(a,b) {int t=(a); (a)=(b); (b)=t;}",
           "#define ORDER(a, b) do { int t = a; a = t < b ? t : b; b = t < b ? b : t; } while (0)",
           "#define LO(a, b) ((a) < (b) ? (a) : (b))\n#define ORDER(a, b) t = a; a = LO(a, b); b = max(t, b);",
           "template <class T> static inline void ORDER(T& a, T& b) { if (!(a <= b)) std::swap(a, b); }",
           "#define ORDER(a, b) sort2(&a, &b)\nvoid sort2(int* a, int* b) { int t = *a; if (t > *b) *a = *b, *b = t; }",
           "#define ORDER(a, b) nonsense\n#undef ORDER\n#define ORDER(a, b) if (a > b) std::swap(a, b)",
       }) {
    expect_median(with(definition), 3, 0);
  }
  expect_median(
      "def s(p, i, j):\n  if p[i] > p[j]:\n    p[i], p[j] = p[j], p[i]\n\n"
      "def f(p):\n  s(p, 0, 2)  # if need be\n  s(p, 0, 1)\n  s(p, 1, 2)\n  return p[3 // 2]\n",
      3, 0);
  expect_median(
      "#define sw(i, j) if (a[i] > a[j]) { register WORD t = a[i]; a[i] = a[j]; a[j] = t; }\n"
      "WORD f(WORD* a, int n) { switch (n) {\ncase 2: sw(0, 1); break;\n"
      "case 3: sw(0, 1); sw(1, 2); sw(0, 1); break;\n} }",
      3, 0, {.lines = std::pair{4, 4}});
}

TEST(FormatsCode, ADescendingSwapIsReadAsDescending) {
  for (const char* definition : {"#define ORDER(x, y) if (x < y) { int t = x; x = y; y = t; }",
                                 "#define ORDER(x, y) if (x < y) { x ^= y; y ^= x; x ^= y; }"}) {
    EXPECT_EQ(evaluate(read(function(definition, three + std::string("return w[0];"))).network, std::vector{4, 9, 1}),
              9);
  }
}

TEST(FormatsCode, ADefinitionThatIsAbsentOrTooHardBecomesACondition) {
  for (const char* definition :
       {"", "#define ORDER(a, b) { int d = a - b; d &= ~(d >> 31); a -= d; b += d; }",
        "#define ORDER(a, b) __asm__(\"\" : \"+r\"(a), \"+r\"(b))",
        "#if A\n#define ORDER(a, b) a = b\n#else\n#define ORDER(a, b) if (a > b) std::swap(a, b)\n#endif"}) {
    expect_median(with(definition), 3, 1);
    EXPECT_TRUE(contains(read(with(definition)).conditions().at(0), "ORDER(a, b) leaves the minimum in a"));
  }
}

TEST(FormatsCode, WhatIsNoCompareAndSwapIsRefused) {
  for (const char* definition : {
           "#define ORDER(x, y) if (y < x) { x = y; y = x; }",
           "#define ORDER(x, y) { int t = x; x = y; y = t; }",
           "#define ORDER(x, y) { x = min(x, y); y = max(x, y); }",
           "#define ORDER(x, y)",
           "#define ORDER(x, y) if (y < x) { unsigned char t = x; x = y; y = t; }",
           "#define ORDER(x, y) if (y + 1 < x) { int t = x; x = y; y = t; }",
           "#define ORDER(x, y) std::swap(x, y)",
           "void ORDER(int x, int y) { if (y < x) { int t = x; x = y; y = t; } }",
       }) {
    EXPECT_TRUE(contains(refusal(with(definition)), "is no compare-and-swap")) << definition;
  }
  EXPECT_TRUE(
      contains(refusal("std::swap(w[0], w[2]); std::swap(w[0], w[1]); std::swap(w[1], w[2]);"), "no compare-and"));
  EXPECT_TRUE(contains(refusal("using namespace std;\nswap(a, c); swap(a, b); swap(b, c);"), "no compare-and"));
}

TEST(FormatsCode, AnUnsignedCounterIsNeverTakenToBeNegative) {
  const auto with_test = [](const char* declaration, const char* test) {
    return function(
        "#define ORDER(x, y) if (y < x) { int t = x; x = y; y = t; }",
        fmt::format("{}; ORDER(w[0], w[2]); ORDER(w[0], w[1]); if ({}) {{ ORDER(w[1], w[2]); }} return w[1];",
                    declaration, test));
  };
  expect_median(with_test("int i = 0", "i - 1 < 5"), 3, 0);
  expect_median(with_test("unsigned i = 1", "i - 1 < 5"), 3, 0);
  expect_median(with_test("unsigned u = 0; int i = u", "i - 1 < 5"), 3, 0);
  // In C, each of these tests is false.
  for (const auto& [declaration, test] :
       {std::pair{"unsigned i = 0", "i - 1 < 5"}, {"size_t i = 5", "-1 < i"}, {"int i = -1", "i < 5u"}})
    EXPECT_NE(refusal(with_test(declaration, test)), "(nothing was thrown)") << declaration;
}

TEST(FormatsCode, PlainIdiomsAreRead) {
  expect_median("if (a > b) swap(a, b); if (b > c) swap(b, c); if (a > b) swap(a, b); return b;", 3, 1);
  expect_median("SORT(a, b); SORT(b, c); SORT(a, b);", 3, 1);
  expect_median("swap(v, 0, 1); swap(v, 1, 2); swap(v, 0, 1);", 3, 1);
  expect_median("if (v[0] > v[1]) swap(v, 0, 1); if (v[2] < v[1]) swap(v, 1, 2); if (v[0] > v[1]) swap(v, 1, 0);", 3,
                1);
  expect_median(function("", "return max(min(a, b), max(min(b, c), min(a, c)));", "int a, int b, int c"), 3, 0);
  expect_median(function(order, "for (int r = 0; r < 2; r++) { ORDER(w[0], w[1]); ORDER(w[1], w[2]); } return w[1];"),
                3, 0);
  expect_median(
      function(order,
               "int w[3]; for (int i = 0; i < 3; ++i) w[i] = s[x + 3 * i];" + std::string(three) + "out[x] = w[1];",
               "const int* s, int* out, int x"),
      3, 0);
  expect_median(
      function(order, "int w[] = {a, b, c};" + std::string(three) + "w[0] = w[1]; return w[0];", "int a, int b, int c"),
      3, 0);
  expect_median("S(p[i - 1], p[i]); S(p[i], p[i + 1]); S(p[i - 1], p[i]); printf(\"%d\", p[i]);", 3, 2);
  expect_median(
      "S(r00, r01); S(r01, r02); S(r00, r01); S(r10, r11); S(r11, r12); S(r10, r11); S(r20, r21); S(r21, r22);"
      "S(r20, r21); S(r00, r10); S(r10, r20); S(r12, r22); S(r02, r12); S(r01, r11); S(r11, r21); S(r01, r11);"
      "S(r02, r11); S(r11, r20); S(r02, r11); return r11;",
      9, 1);
}

TEST(FormatsCode, WrongCodeIsNeverExact) {
  const auto network = [](const std::string& after) {
    return read(function("#define COUNT 3\n" + std::string(order), three + after)).network;
  };
  EXPECT_EQ(evaluate(network("return w[(COUNT + 1) / 2];"), std::vector{4, 9, 1}), 9);
  EXPECT_EQ(evaluate(network("w[1] = w[0]; return w[1];"), std::vector{4, 9, 1}), 1);
  EXPECT_EQ(read(function(order, three + std::string("return w[1];"), "int w[5]")).network.inputs(), 5);

  const std::string calls = three;
  const std::vector<std::pair<std::string, std::string>> cases{
      {function(order, "int w[3]; w[0] = l; w[1] = c; w[2] = c;" + calls + "return w[1];", "int l, int c, int r"),
       "t:4:31: 'w[2] = c; ORDER(w[0], w[' loads c a second time"},
      {function(order, "int w[3]; w[0] = l; w[1] = c;" + calls + "return w[1];", "int l, int c"), "before anything"},
      {function(order, "ORDER(a, b); ORDER(b, c); ORDER(a, b); return b;", "int a, int b, int c, int d, int e"),
       "never compared"},
      {function(order, "w[2] = 0;" + calls + "return w[1];"), "not understood"},
      {function(order, "w[2] += 1;" + calls + "return w[1];"), "not understood as one of the inputs"},
      {function(order, calls + "w[k] = 0; return w[1];"), "index"},
      {function(order, calls + "return w[k];"), "index"},
      {function(order, calls + "return w[1] + 1;"), "one wire"},
      {function(order, calls + "return other;"), "one wire"},
      {function(order, calls + "return (char)w[1];"), "cannot hold"},
      {function(order, calls + "*out = w[1] / 2;"), "one wire"},
      {function(order, calls + "*a = w[1]; *b = w[2];"), "second result"},
      {function(order, calls + "spoil(w); return w[1];"), "`skip_call` spoil"},
      {function(order, calls + "int x = spoil(w); return w[1];"), "not understood"},
      {function(order, "if (on) {" + calls + "} return w[1];"), "condition"},
      {function(order, "if (w[0] == 7) return 0;" + calls + "return w[1];"), "condition"},
      {function(order, "while (on) {" + calls + "} return w[1];"), "loop"},
      {function(order, "for (int i = 0; i < n; ++i) {" + calls + "} return w[1];"), "loop"},
      {function(order, "for (int i = 0; i < 1; i += 0) {" + calls + "} return w[1];"), "runs too long"},
      {function(order, "goto out;" + calls + "out: return w[1];"), "jump"},
      {function(order, calls + "w[0], w[1] = w[1], w[0]; return w[1];"), "not understood"},
      {function(order, "return w[1];" + calls), "never reached"},
      {function(order, calls + "order<0, 1>(w); return w[1];"), "not understood"},
      {"#define S(x, y) t = x; x = min(t, y); y = max(t, y);\nfor (int i = 0; i < 2; ++i) S(w[0], w[1]) S(w[1], w[2]) "
       "S(w[0], w[1])",
       "governs only the first"},
      {"S(p0, p10); S(p10, p25); S(p0, p10);", "`inputs`"},
      {"S(lo, mid); S(mid, hi); S(lo, mid);", "`output_wire`"},
      {"#define A A A\nS(a, b); S(b, c); S(A, b);", "without end"},
      {"S(a, b); S(b, c); S(a, " + std::string(100'000, '(') + "b);", "nested deeper"},
  };
  for (const auto& [text, message] : cases) {
    EXPECT_TRUE(contains(refusal(text), message)) << text.substr(0, 300);
    EXPECT_TRUE(contains(refusal(text), "axmed check"));
  }
}

TEST(FormatsCode, NoConversionThatTheCompilerMakesIsOverlooked) {
  const std::string calls = three + std::string("return w[1];");
  const auto by = [](const char* type, const std::string& low, const std::string& high) {
    return fmt::format("#define ORDER(a, b) {{ {} t = {}(a, b); b = {}(a, b); a = t; }}\n", type, low, high);
  };
  const auto of = [&](const std::string& type, const std::string& before) {
    return fmt::format("{0}\n{1} middle({1}* w) {{ {2} }}", before, type, calls);
  };
  const std::string through_t = "#define ORDER(x, y) if (y < x) { t = x; x = y; y = t; }\n";
  for (const std::string& text : {
           of("int", by("int", "fminf", "fmaxf")),
           of("double", by("double", "std::fminf", "std::fmaxf")),
           of("int64_t", by("int64_t", "fmin", "fmax")),
           of("int", "static unsigned char other, t;\n" + through_t),
           of("int", "struct { short t; } s;\n#define ORDER(x, y) if (y < x) { s.t = x; x = y; y = s.t; }"),
           of("int",
              "bool less(const char& a, const char& b) { return a < b; }\n"
              "#define ORDER(x, y) if (less(y, x)) std::swap(x, y)"),
           function(std::string("double w[3] = {1, 2, 3};\n") + order, calls, "void"),
           function(by("unsigned", "min", "max"), "unsigned* w = (unsigned*)p;" + calls, "int* p"),
       }) {
    EXPECT_TRUE(contains(refusal(text), "cannot hold them all")) << text;
  }
  EXPECT_TRUE(contains(refusal(function(through_t, "short t;\n" + calls), {.lines = std::pair{5, 5}}), "cannot hold"));
  expect_median(of("short", by("short", "fminf", "fmaxf")), 3, 0);
  expect_median(of("int", by("int", "fmin", "fmax")), 3, 0);
  expect_median(of("int", "long t;\n" + through_t), 3, 0);
  for (const auto& [text, condition] : {
           std::pair{by("auto", "fminf", "fmaxf") + calls, "the values fit in float"},
           {of("pixel", by("pixel", "fmin", "fmax")), "the values fit in double"},
           {of("int", by("int", "mine::min", "max")), "min(a, b) gives the minimum"},
           {function("", "unsigned u = a; return max(min(u, b), min(max(u, b), c));", "uint8_t a, int b, int c"),
            "the values fit in uint8_t"},
           {of("int", "void ORDER(int& a, int& b) {}") + "\n" + order, "ORDER(a, b) leaves the minimum in a"},
       }) {
    EXPECT_TRUE(contains(fmt::format("{}", fmt::join(read(text).conditions(), "; ")), condition)) << text;
  }
}

TEST(FormatsCode, WhatAnotherCallOrAnotherDefinitionMayDoIsRefused) {
  const std::string calls = three;
  EXPECT_TRUE(contains(refusal(function(order, "static int k = 1;" + calls + "return w[k++];")), "static variable"));
  const std::string both = "#if 0\n" + with(order) + "#else\n" + function("", "return w[0];") + "#endif\n";
  EXPECT_TRUE(contains(refusal(both), "several definitions"));
}

/// Writes a list of pairs as code, in a random dress.
class Dresser {
 public:
  Dresser(const PairList& list, Random& random) : list_(list), random_(random) {}

  std::string text() {
    std::string text =
        pick({"", "// ORDER(w[0], w[1]);\n", "tail of a comment; ORDER(w[1], w[0]); */\n", "#include <x.h>\n"});
    if (swap_ == 1) text += order;
    if (swap_ == 2) text += "static void ORDER(int& x, int& y) {\n  if (x < y) std::swap(x, y);\n}\n";
    const std::string opener = pick({"", "case 9:", "else {", "void f() {", "always @* begin", "if (n == 9) {", "{"});
    text += opener + gap();
    for (auto [low, high] : list_.pairs) {
      if (random_.below(8) == 0) text += fmt::format("step{}:{}", text.size(), gap());
      if (swap_ == 2) std::swap(low, high);
      const std::string test = random_.coin() ? wire(low) + " > " + wire(high) : wire(high) + " <= " + wire(low);
      if (swap_ == 3) text += "if (" + test + ")" + gap();
      const std::string first = gap() + wire(low);
      text += fmt::format("{}({},{}{})", swap_ == 3 ? "swap" : "ORDER", first, gap(), wire(high));
      text += ";" + gap();
    }
    text += fmt::format(fmt::runtime(pick({"return {};", "return ({});", "out[i] = {};", "*out = {};"})),
                        wire(list_.output));
    return text + (opener.ends_with('{') ? "\n}" : opener.ends_with("begin") ? " end" : "");
  }

 private:
  std::string pick(const std::vector<std::string>& choices) { return choices[random_.below(choices.size())]; }
  std::string gap() {
    return pick({" ", " ", "\n", "\r\n\t", " /* ORDER(w[0], w[1]); */ ", " // it's; ORDER(a, b);\n"});
  }

  [[nodiscard]] std::string wire(int index) const {
    if (names_ == 0) return fmt::format("w[{}]", index);
    if (names_ == 1) return fmt::format("v{}", index);
    if (names_ == 2) return {static_cast<char>('p' + index)};
    return names_ == 3 ? fmt::format("r{}{}", 1 + index / 3, index % 3) : fmt::format("*(w + {})", index);
  }

  const PairList& list_;
  Random& random_;
  int names_ = random_.below(5);
  int swap_ = random_.below(4);  ///< Undefined, a macro, a descending function, or written out.
};

TEST(FormatsCode, RandomNetworksInRandomDressAreReadAsTheyAre) {
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    PairList list{.wires = random.coin() ? 3 : 9};
    for (int wire = 1; wire < list.wires; ++wire) list.pairs.push_back({wire, random.below(wire)});
    for (int more = 1 + random.below(20); more > 0; --more) {
      const int low = random.below(list.wires);
      list.pairs.push_back({low, (low + 1 + random.below(list.wires - 1)) % list.wires});
    }
    random.shuffle(list.pairs);
    list.output = random.below(list.wires);
    const std::string text = Dresser(list, random).text();
    SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, text));
    const Network net = read(text).network;
    const Network expected = to_network(list, std::nullopt);
    ASSERT_EQ(analyze(net).ones, analyze(expected).ones);
    const std::vector<int> values = random_values(list.wires, 100, random);
    ASSERT_EQ(evaluate(net, values), evaluate(expected, values));
  }
}

}  // namespace
}  // namespace axmed::test
