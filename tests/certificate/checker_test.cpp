#include "certificate/checker.hpp"

#include "helpers/helpers.hpp"
#include "optimal/solver.hpp"

namespace axmed::test {
namespace {

std::string verdict_on(const std::string& text) {
  try {
    return statement(check_certificate(text, "proof", [](std::size_t /*memory*/) {}));
  } catch (const InputError& error) {
    return error.what();
  }
}

/// Returns the certificate that 9 comparators cannot give the median of 7 a Q below 36/105. They can give that Q.
std::string real_certificate() {
  const LowerBound claim{.inputs = 7, .rank = 4, .comparators = 9, .q = Fraction{36, 105}};
  optimal::Solver solver(false, 1, [](std::size_t /*memory*/) {});
  EXPECT_FALSE(solver.refute(claim));
  return solver.certificate(claim);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST(Certificate, AStrongerClaimIsRejected) {
  const std::string text = real_certificate();
  EXPECT_TRUE(contains(verdict_on(text), "at most 9 comparators"));
  for (const auto& [from, to] : {std::pair{"36/", "37/"},
                                 {"comparators 9", "comparators 10"},
                                 {"fan-out no", "fan-out yes"},
                                 {"rank 4", "rank 3"},
                                 {"/105", "/104"},
                                 {"certificate 1", "certificate 2"}})
    EXPECT_TRUE(contains(verdict_on(replaced(text, from, to)), "proof:")) << to;
  EXPECT_TRUE(
      contains(verdict_on(replaced(replaced(text, "comparators 9", "comparators 10"), " c 9\n", " c 10\n")), "proof:"));
}

TEST(Certificate, AMissingOrRepeatedStepIsRejected) {
  const std::string text = real_certificate();
  Random random(1);
  for (int round = 0; round < 20; ++round) {
    const std::size_t begin = text.find('\n', random.below(text.size() - 100)) + 1;
    const std::size_t end = text.find('\n', begin) + 1;
    for (const std::string& damaged :
         {text.substr(0, begin), text.substr(0, begin) + text.substr(end), text.substr(0, end) + text.substr(begin)})
      EXPECT_TRUE(contains(verdict_on(damaged), "proof:")) << begin;
  }
}

TEST(Certificate, EachWayToCheatIsNamed) {
  // One comparator gives the minimum of two inputs, so this claim is false.
  const std::string of_two = "axmed-certificate 1\ninputs 2 rank 1 fan-out no comparators 1 distance 0 q any\n";
  for (const auto& [steps, fault] : {std::pair{"", "3: the file ends"},
                                     {"+01 = 0\n", "3: no earlier line"},
                                     {"+00 c 1\n", "3: the digits must be a permutation"},
                                     {"+01 c 0\n", "3: the lemma's number of comparators"},
                                     {"+01 s 1 0 2\n", "3: the first half's bound"},
                                     {"+01 s 1 2 0\n", "3: the wire to split on"},
                                     {"+01 s 1 0 0\n+0 c 0\n", "4: a lemma needs at least 2 wires"},
                                     {"+01 c 1\n+0 = 0\n", "4: the cited lemma is about a different problem"}})
    EXPECT_TRUE(contains(verdict_on(of_two + steps), std::string("proof:") + fault));
  EXPECT_TRUE(contains(verdict_on(replaced(of_two, "comparators 1", "comparators 0") + "+01 c 0\n"), "No network"));
}

TEST(Certificate, ALemmaForFewerComparatorsCannotBeCited) {
  // If a lemma claims one comparator more, so do its subproblems, and the lemmas that they cite no longer cover them.
  const std::string text = real_certificate();
  bool noticed = false;
  for (std::size_t at = text.find(" s "); at != std::string::npos && !noticed; at = text.find(" s ", at + 1)) {
    std::string damaged = text;
    ++damaged[at + 3];
    noticed = verdict_on(damaged).ends_with("the cited lemma covers too few comparators");
  }
  EXPECT_TRUE(noticed);
}

}  // namespace
}  // namespace axmed::test
