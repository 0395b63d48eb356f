/// The `radix` architecture, which is a radix selection from the top bit down. An input stays in play while its bits
/// agree with the output's bits so far. The inputs that are known to be above the output are only counted. So the state
/// is one bit for each input, half that of the voting architectures, and a count.
///
/// Let needed = n - rank + 1. Each stage's counter starts at `above`, which is 2^sum_bits - needed plus the number of
/// inputs known to be above the output. The counter adds the inputs in play whose bit is 1, so it overflows exactly
/// when this bit of the output is 1. If it does not overflow, those inputs are above the output, and the total becomes
/// the next stage's start.
///
/// With retiming, inputs drop out of play after the pipeline register and not before it, by reading the window's older
/// columns. With one plane in a stage, the first `in_play` register then holds a constant, and is removed.
#include <fmt/format.h>

#include <bit>

#include "circuits/adders.hpp"
#include "circuits/planes.hpp"

namespace axmed {
namespace {

using rtl::Value;

/// Returns a module that adds the number of ones among `inputs` bits to a start value of `sum_bits` bits. Its outputs
/// are the total and whether the total overflowed.
std::shared_ptr<const rtl::Module> counter_module(const std::string& name, int inputs, int sum_bits) {
  const auto m = std::make_shared<rtl::Module>(name, "");
  std::vector<Addend> bits = addends_of(m->input("ones", inputs));
  const Value start = m->input("start", sum_bits);
  std::vector<Value> sum;
  for (int i = 0; i < sum_bits; ++i) {
    bits.push_back({start[i], -1});
    sum.push_back(add_column(*m, 1 << i, bits, false, AdderStyle::small));
  }
  m->output("total", rtl::concat(sum), "The start plus the number of ones.");
  m->output("overflow", any_of(*m, bits));
  return m;
}

Timed build_radix(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec) {
  const int inputs = net.inputs();
  const int needed = inputs - net.rank() + 1;
  const int sum_bits = std::max(1, static_cast<int>(std::bit_width(static_cast<unsigned>(needed - 1))));
  const auto counter = counter_module(spec.name + "_count", inputs, sum_bits);
  return build_planes(m, net, feed, spec, [&](const PlaneSource& source) {
    Digits digits(m);
    Value in_play = m.ones(inputs);
    Value above = m.number((1 << sum_bits) - needed, sum_bits);
    for (int plane = 0; plane < spec.width; ++plane) {
      const auto name = [&](std::string_view what) { return fmt::format("{}_{}", what, spec.width - 1 - plane); };
      const int clock = clock_of_plane(plane, spec);
      // `crosses` says that a pipeline register comes before this plane, and `early` that inputs drop out before it.
      const bool crosses = plane > 0 && clock > clock_of_plane(plane - 1, spec);
      const bool early = crosses && !spec.style.retime;
      const auto cross = [&] {
        digits.advance();
        in_play = m.delayed(in_play, 1);
        above = m.delayed(above, 1);
      };
      m.section(fmt::format("Bit {}", spec.width - 1 - plane));
      if (crosses && !early) cross();
      if (plane > 0) {
        const Value agrees = ~(source(plane - 1, early ? clock - 1 : clock) ^ digits[plane - 1]);
        in_play = m.wire(name("in_play"), in_play & agrees);
      }
      // The last plane needs only `ones`, so that is registered in place of `in_play` and the plane's bits.
      const bool ones_early = early && plane + 1 == spec.width;
      Value ones = ones_early ? m.reg(name("ones"), in_play & source(plane, clock - 1)) : Value{};
      if (early) cross();
      if (!ones) ones = m.wire(name("ones"), in_play & source(plane, clock));
      const std::vector<Value> counted = m.instance(name("count"), counter, {ones, m.named(above, name("start"))});
      digits.add(counted[1]);
      above = m.wire(name("above"), choose(counted[1], above, counted[0]));
    }
    return digits.finish(spec);
  });
}

}  // namespace

extern const ArchitectureInfo radix_architecture{.name = "radix",
                                                 .options = "retime ring",
                                                 .needs_exact = true,
                                                 .check = check_planes,
                                                 .build = build_radix,
                                                 .variants = plane_variants,
                                                 .proof = AXMED_ROW(ArchitectureProof, radix_proof)};

}  // namespace axmed
