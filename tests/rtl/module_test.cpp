/// What is read from a circuit. The printers are tested by simulating what the architectures make.
#include "helpers/helpers.hpp"
#include "rtl/figures.hpp"
#include "rtl/printers.hpp"

namespace axmed::test {
namespace {

using rtl::Value;

TEST(Rtl, SizesFollowTheirParameters) {
  const rtl::Size width("WIDTH", 10);
  EXPECT_EQ((3 * width - 1).text(), "3*WIDTH-1");
  EXPECT_EQ(2 * width + 4 - width - width, rtl::Size(4));
  const rtl::Size bytes = (3 * width + 7) / 8;
  EXPECT_EQ((8 * bytes).text(), "8*((3*WIDTH+7)/8)");
  EXPECT_EQ(bytes.value(), 4);
}

TEST(Rtl, DelaysAreSharedAndOnlyWhatReachesAnOutputCounts) {
  const auto inner = std::make_shared<rtl::Module>("inner", "clk");
  const Value word = inner->input("word", 4);
  const Value near = inner->delayed(word, 2);
  const Value far = inner->delayed(word, 3);
  inner->output("least", choose(less(near, far, false), near, far));
  inner->wire("forgotten", less(inner->delayed(word, 9), word, false));

  rtl::Module top("top", "clk");
  const Value in = top.input("in_data", 4);
  const Value out = top.instance("second", inner, {top.instance("first", inner, {top.delayed(in, 1)})[0]})[0];
  top.output("out_data", out);
  EXPECT_EQ(rtl::clocks_between(in, out), 5);
  EXPECT_EQ(rtl::census_of(top).comparators, 2);
  EXPECT_EQ(rtl::census_of(top).register_bits, 4 + 2 * 3 * 4);
  EXPECT_EQ(rtl::hierarchy(top), (std::vector<const rtl::Module*>{inner.get(), &top}));
  for (const std::string& text : {rtl::print_verilog(top), rtl::print_vhdl(top)})
    EXPECT_FALSE(contains(text, "forgotten"));
}

TEST(Rtl, WidthsThatDoNotFitAreOurOwnBug) {
  rtl::Module m("m", "clk");
  const Value narrow = m.input("narrow", 2);
  EXPECT_THROW(static_cast<void>(narrow & m.input("wide", 3)), std::logic_error);
  EXPECT_THROW(static_cast<void>(narrow[2]), std::logic_error);
  EXPECT_EQ(m.number(31, 5).bits(), 5);
  for (const rtl::Size& value : {rtl::Size(32), rtl::Size(-1), rtl::Size("LAST", 32)}) {
    EXPECT_THROW(static_cast<void>(m.number(value, 5)), std::logic_error);
    EXPECT_THROW(static_cast<void>(m.number(value, {"BITS", 5})), std::logic_error);
  }
  EXPECT_THROW(static_cast<void>(plus(narrow, -4)), std::logic_error);
}

}  // namespace
}  // namespace axmed::test
