/// The output stage of the video core, which is a skid buffer. Beside the output register, a spare register takes the
/// result that is on its way when the receiver stalls. While the spare register is full, the rest of the core stops.
#include "circuits/video/stages.hpp"

namespace axmed {

using rtl::Value;

Results build_output(const Core& core, const Results& results, Value ready, Value spare_valid) {
  rtl::Module& m = core.m;
  m.section("The output. The spare register takes the one result that is on its way when the receiver stalls");
  const Value valid = m.state("out_valid");
  const Value free = m.wire("free", ~valid | ready);
  const Value waiting = m.wire("has_result", spare_valid | results.valid);
  m.drive(valid, waiting, {free, core.reset});
  m.drive(spare_valid, ~free & waiting, {{}, core.reset});
  const auto buffered = [&](const std::string& name, Value value) {
    const Value spare = m.reg("spare_" + name, value, {core.advance});
    return m.reg("out_" + name, choose(spare_valid, spare, value), {free});
  };
  return {buffered("data", results.data), valid, buffered("user", results.user), buffered("last", results.last),
          buffered("last_lane", results.last_lane)};
}

Value in_used_lanes(const Core& core, const Results& results, const rtl::Size& width) {
  if (core.spec.pixels == 1) return results.data;
  std::vector<Value> lanes(core.spec.pixels);
  for (int lane = 0; lane < core.spec.pixels; ++lane)
    lanes[lane] =
        results.data.word(lane, core.video.channels * width) & ~is_unused(lane, results.last, results.last_lane);
  return core.m.wire("used_lanes", rtl::concat(lanes));
}

}  // namespace axmed
