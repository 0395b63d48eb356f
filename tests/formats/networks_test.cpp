#include "axmed/analysis.hpp"
#include "axmed/io.hpp"
#include "helpers/helpers.hpp"
#include "network/pair_list.hpp"

namespace axmed::test {
namespace {

Network parse(const std::string& text, const ReadOptions& options = {}) {
  return parse_network(text, "t", options).network;
}

std::string error_in(const std::string& text, const ReadOptions& options = {}) {
  return error_of([&] { parse(text, options); });
}

std::vector<std::string> medians_of_three() {
  return {
      "{3,1,3,1,2,2,0}([3,4]0,1,1)([5,6]4,2,1)([7,8]3,5,1)(8)",
      "# a comment\n{3,1,2,2,2,2,-7}\n([3,4] 0,1,2)\n([5,6] 3,2,2)\n([7,8] 0,0,1)\n([9,10] 4,6,2)\n(9)\n",
      R"({"N":3,"nw":[[0,1],[1,2],[0,1]]})",
      R"({"N":3,"output":0,"nw":[[1,0],[0,2],[1,0]]})",
      "[[0,1],[1,2],[0,1]]",
      "[[0,1],\n [1,2],\n [0,1]]\n",
      "[(0,1)]\n[(1,2)]\n[(0,1)]\n",
      "Median of 3 (3,3)\nnet = [(0, 1), (1, 2), (0, 1)]",
      "int net[3][2] = {\n  {0,1}, {1,2}, {0,1},\n};",
      "0:1,1:2,0:1",
      "0:1,\n1:2, 0:1\n",
      "0:1\n1:2\n0:1\n",
      "0 1\n1 2\n0 1\n",
      "Inputs: 3\n0,1\n\n1;2\n\n0\t1\n",
      "My median\nlow,high\n\"0\",\"1\"\n1,2\n0,1\n,\n",
      R"(#define SORT(a,b) { if ((a)>(b)) \
           SWAP((a),(b)); }
         int f(int* p) {
           SORT(p[0],p[1]); /* SORT(p[0],p[2]); */
           SORT(p[1],p[2]); // SORT(p[1],p[0]);
           SORT(p[0],p[1]);
           return (p[1]);
         })",
      R"(static void op(int& a, int& b) { int t = a; a = min(a, b); b = max(b, t); }
         void f() { int p0 = s[0], p1 = s[1], p2 = s[2]; op(p0, p1); op(p1, p2); op(p0, p1); d[j] = p1; })",
      "```json\n// Mine.\n{\"N\":3,\"by\":\"Zo\xeb\",\"nw\":[[0,1],[1,2],[0,1]]}\n```\n",
      "low,high,note\n0.0,2.0,outer: 1\n0.0,1.0,\n1.00,2,\"last, of 3\"\n",
      "0.0e+00 1.0e+00\n1.0E+00 0.2e1\n0 1\n",
      "Median 3\n0 1\n1 2\n0 1\n",
      "sw(0,1); sw(1,2); sw(0,1);",
      "sw(1,0) sw(0,2) sw(1,0)\nreturn v[0];",
      "def median(p):\n    cas(p[0], p[1])\n    cas(p[1], p[2])\n    cas(p[0], p[1])\n    return p[1]\n",
      "cas(&v[0], &v[1]), cas(v + 1, v + 2), cas(&v[0], &v[1]);",
  };
}

TEST(Formats, EveryFormIsReadRightly) {
  for (const std::string& text : medians_of_three()) {
    SCOPED_TRACE(text);
    const Network net = parse(text);
    EXPECT_EQ(net.inputs(), 3);
    EXPECT_TRUE(analyze(net).exact());
  }
}

TEST(Formats, EncodingsAndLineEndsChangeNothing) {
  for (const std::string& text : medians_of_three()) {
    SCOPED_TRACE(text);
    std::string windows;
    std::string little = "\xff\xfe";
    std::string big;
    for (const char c : text) {
      windows += c == '\n' ? " \r\n" : c == ' ' ? "\xc2\xa0 " : std::string(1, c);
      little += {c, '\0'};
      big += {'\0', c};
    }
    for (const std::string& variant : {"\xef\xbb\xbf" + text, windows, little, big, "\n\n  " + text + "\n\n"}) {
      EXPECT_EQ(parse(variant), parse(text));
    }
  }
}

TEST(Formats, FullWidthDigitsAreDigits) { EXPECT_EQ(parse("０,１\n1,２\n0,1"), parse("0:1,1:2,0:1")); }

TEST(Formats, LinesMayBeWrappedAnywhere) {
  const Network net = generate_exact(25);
  std::string colons;
  std::string brackets;
  for (const auto [low, high] : to_pair_list(net).pairs) {
    colons += (colons.empty() ? "" : ",") + std::to_string(low) + ":" + std::to_string(high);
    brackets += (brackets.empty() ? "[[" : ",[") + std::to_string(low) + "," + std::to_string(high) + "]";
  }
  const std::string graph = to_text(net, Format::cha);
  for (const std::string& text : {graph.substr(graph.find('{')), colons, brackets + "]"}) {
    for (std::size_t columns = 10; columns <= 80; ++columns) {
      std::string wrapped;
      for (std::size_t at = 0; at < text.size(); at += columns) wrapped += text.substr(at, columns) + "\r\n";
      ASSERT_EQ(parse(wrapped), parse(text)) << wrapped;
    }
  }
}

TEST(Formats, WritingAndReadingBackKeepsEverything) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Network net = random_network(1 + random.below(127), random.below(40), random);
    ASSERT_EQ(parse(to_text(net, Format::cha)), net);
    const Network sliding = random_sliding({1 + random.below(9), 1 + random.below(9)}, random.below(20), random);
    ASSERT_EQ(parse(to_text(sliding, Format::json)), sliding);
    ASSERT_EQ(parse(to_text(sliding, Format::cha)), sliding.unrolled());
    if (first_fan_out(net.pruned())) {
      ASSERT_TRUE(contains(error_of([&] { static_cast<void>(to_text(net, Format::json)); }), "fan-out"));
      continue;
    }
    const Network listed = parse(to_text(net, Format::json));
    const std::vector<int> values = random_values(net.inputs(), 1000, random);
    ASSERT_EQ(listed.rank(), net.rank());
    ASSERT_EQ(evaluate(listed, values), evaluate(net, values));
  }
}

TEST(Formats, VersionOneOfEachFormatOpens) {
  EXPECT_EQ(parse("# axmed version=1 rank=1\n{2,1,1,1,2,2,0}([2,3]0,1,1)(2)\n"), Network(2, {{0, 1}}, 2, 1));
  EXPECT_EQ(parse(R"({"format": "axmed-pairs", "version": 1, "N": 2, "rank": 2, "output": 1, "nw": [[0,1]]})"),
            Network(2, {{0, 1}}, 3, 2));
  EXPECT_EQ(
      parse(
          R"({"format": "axmed-sliding", "version": 1, "width": 2, "height": 1, "rank": 1, "output": [1,0], "nodes": [[[0,0],[0,1]]]})"),
      Network(Sliding{{2, 1}, {{{0, 0}, {0, 1}}}, {1, 0}}, 1));
  EXPECT_TRUE(contains(error_in("# axmed version=2 rank=1\n{1,1,0,1,2,2,0}(0)"), "upgrade"));
  EXPECT_TRUE(contains(error_in(R"({"format": "axmed-sliding", "version": 4})"), "upgrade"));
}

TEST(Formats, ErrorsNameThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "t:1:1: the file is empty"},
      {"hello", "t:1:1: no network found"},
      {std::string("abc\0d", 5), "binary"},
      {"{3,1,1,1,2,2,0}([3,4]0,5,1)(3)", "t:1:24: node 0 reads signal 5"},
      {"{3,1,1,1,2,2,0}([3,4]0,1,7)(3)", "t:1:26: node 0 has the unknown function code 7"},
      {"{3,1,1,1,2,2,0}([3,5]0,1,1)(3)", "must define signals 3 and 4"},
      {"{3,1,1,1,2,2,0}([3,4]0,1,1)(9)", "output is signal 9"},
      {"{3,1,2,1,2,2,0}([3,4]0,1,1)(3)", "announces 2 nodes"},
      {"{3,1,0,1,2,2,0}([3,4]0,1,1)(3)", "more nodes"},
      {"{3,1,1,1,2,2,0}([3,4]0,1", "the end of the file"},
      {"{3,1,2000000000,1,2,2,0}(0)", "1000000"},
      {"{3,1,0,1,2,2,0}(0)\n{3,1,0,1,2,2,0}(1)", "t:2:1: a second network"},
      {"{4,1,0,1,2,2,0}(0)", "t:1:1: 4 inputs, an even number"},
      {"{\"N\":3,\n\"nw\":[[0,1],[1,3]]}", "t:2:16: wire 3 is out of range"},
      {R"({"N":3,"nw":[[0,1,2]]})", "t:1:14: a pair has two wires"},
      {R"({"N":3,"nw":[[0,1.5]]})", "whole number"},
      {R"({"N":3,"nw":[[1,1]]})", "compared with itself"},
      {R"({"N":3,"N":5,"nw":[]})", "twice"},
      {R"({"N":3})", "\"nw\" is missing"},
      {R"({"N":3,"nw":[[0,1])", "not valid JSON"},
      {"{\"a\":" + std::string(100'000, '['), "nested deeper"},
      {std::string(100'000, '['), "nested deeper"},
      {R"({"format":"axmed-sliding","version":1,"width":3,"height":1,"output":[0,3],"nodes":[]})", "outside a window"},
      {"[[1,2],[2,3],[1,2]]", "`one_based`"},
      {"[[0,1],[1,2],[0,1]]\n[[0,2],[0,1],[1,2]]", "t:2:1: a second network"},
      {"[(0,1)]\n[(1,2)]\n\n[(0,2)]\n[(1,2)]", "t:4:1: a second network"},
      {"0:1,1:2,0:1\n0:2,0:1,1:2", "`lines`"},
      {"A\n0 1\n1 2\nB\n0 2\n", "t:4:1: expected a pair"},
      {"0,1x\n1,2\n0,1", "t:1:3"},
      {"low,high\nn/a,1\n1,2\n0,1", "t:2:1: expected a pair"},
      {"O 1\n1 2\n0 1", "t:1:1: expected a pair"},
      {"low,high\n0.0,1.5\n", "t:2:5: expected a pair"},
      {"low,high,note\nNaN,2.0,outer\n0,1,\n1,2,last", "t:2:1: expected a pair"},
      {"nan 2.0e+00\n0 1\n1 2", "t:1:1: expected a pair"},
      {"0,1\n1.000,2\n", "t:2:1: expected a pair"},
      {"0,1\n0,1,2.0\n", "third number"},
      {"0 1 and 1 2\n0 1", "t:1:5: expected a pair"},
      {"#REF!,1\n1,2\n0,1", "t:1:1: expected a pair"},
      {"0,1\n#N/A,#N/A\n1,2", "t:2:1: expected a pair"},
      {"0 1 2\n", "third number"},
      {"3 3\n0 1\n1 2\n0 1\n", "numbers of inputs and pairs"},
      {"0 1\n1 200\n", "wire 200 is out of range"},
      {"s(p[0],p[1]); mnmx3(p[0],p[1],p[2]); s(p[0],p[1]);", "`skip_call` mnmx3"},
      {"mnmx3(p[0],p[1],p[2]); s(p[0],p[1]); s(p[1],p[2]);", "t:1:1: 'mnmx3"},
      {"s(p[0],p[1]); s(p[1],p[2]); p[1] = p[0] + p[1];", "not understood"},
      {"s(p[0],p[1]); s(p[1],p[2]); return (p[0] + p[1]) / 2;", "`output_wire`"},
      {"s(p[0],p[1]); if (x) s(p[1],p[2]); s(p[0],p[2]);", "not understood"},
      {"s(p[0],p[1]);\n#if A\ns(p[1],p[2]);\n#endif\n", "not understood"},
      {"up(p[0],p[1]); down(p[1],p[2]);", "`swap_call`"},
      {"f() { s(p[0],p[1]); }\ng() { s(p[1],p[2]); }", "t:2:7: a second network"},
      {"s(p[0],p[1]); s(q[1],q[2]);", "same array"},
  };
  for (const auto& [text, message] : cases) EXPECT_TRUE(contains(error_in(text), message)) << text.substr(0, 80);
}

TEST(Formats, FlagsSettleWhatTheTextLeavesOpen) {
  const auto is_exact = [](const std::string& text, const ReadOptions& options) {
    return analyze(parse(text, options)).exact();
  };
  EXPECT_TRUE(is_exact("[[1,2],[2,3],[1,2]]", {.one_based = true}));
  EXPECT_TRUE(is_exact("[[1,2],[2,3],[1,2]]", {.rank = 3, .output_wire = 3, .one_based = true}));
  EXPECT_EQ(parse("[[1,2]]", {.one_based = false}).inputs(), 3);
  EXPECT_EQ(parse("0:1", {.inputs = 5}).inputs(), 5);
  EXPECT_TRUE(is_exact("0:1\n0:1,1:2,0:1\n0:2", {.lines = std::pair{2, 2}}));
  EXPECT_TRUE(is_exact("a(0,1); log(); b(1,2); a(0,1);", {.swap_calls = {"a", "b"}, .skipped_calls = {"log"}}));
  EXPECT_FALSE(is_exact("0:1,2:3,0:2,1:3", {.rank = 2}));
  EXPECT_TRUE(is_exact("0:1,2:3,0:2,1:3", {.rank = 2, .order_middle = true}));
  EXPECT_TRUE(contains(error_in("0:1,1:2", {.format = Format::cha}), "expected '{'"));
  EXPECT_TRUE(contains(error_in(medians_of_three()[0], {.output_wire = 1}), "graph"));
}

TEST(Formats, AReversedPairKeepsItsDirectionAndAssumptionsAreTold) {
  const ReadResult read = parse_network("[(2,0)]", "t", {.output_wire = 2});
  EXPECT_EQ(evaluate(read.network, std::vector{1, 5, 9}), 1);
  ASSERT_EQ(read.assumptions.size(), 1);
  EXPECT_TRUE(contains(read.assumptions[0], "3 inputs"));
}

TEST(Formats, ALongChainNeedsNoRecursion) {
  std::string text = "0:2";
  for (int i = 0; i < 50'000; ++i) text += ",0:1,1:2";
  EXPECT_TRUE(analyze(parse(text)).exact());
}

}  // namespace
}  // namespace axmed::test
