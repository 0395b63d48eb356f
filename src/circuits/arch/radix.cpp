/// The `radix` architecture: each plane keeps only the inputs that agree with the output so far. Those known to be
/// above it are not told apart, but counted, in a sum that starts where it overflows at the number of ones needed. So
/// the overflow is the output's bit, and the state is one bit an input: half that of the voting architectures.
///
/// Retimed, inputs drop out after the register and not before it, by a window's older columns. The first register then
/// holds a constant, and goes.
#include <fmt/format.h>

#include <bit>

#include "circuits/adders.hpp"
#include "circuits/planes.hpp"

namespace axmed {
namespace {

using rtl::Value;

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
      // The last count needs only its ones.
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
                                                 .variants = plane_variants};

}  // namespace axmed
