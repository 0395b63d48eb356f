#include "synthesis/device.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace axmed {

Flow::Flow(Target wanted) : target(std::move(wanted)), device(info_of(target.device)) {
  if (!(target.activity >= 0 && target.activity <= 1))
    throw InputError("the activity is a share of the clocks, from 0 to 1");
  require_tool(yosys);
  if (device.placer != nullptr) require_tool(*device.placer);
  if (device.standard_cells) library = read_cells(target);
}

Measurement Flow::measure(const std::string& verilog, const std::string& top, int seeds, int threads) const {
  const Scratch scratch(target.interrupt);
  scratch.put("circuit.v", verilog);
  return device.measure({*this, scratch, top, seeds, threads});
}

int Measurement::seeds_within(double clock_ns) const {
  return static_cast<int>(std::ranges::count_if(fmax_by_seed, [&](double fmax) { return 1000 / fmax <= clock_ns; }));
}

std::string percent(double share) { return fmt::format("{:.1f}%", 100 * share); }

std::string fmax_range(const Measurement& figures) {
  const auto [least, most] = std::ranges::minmax(figures.fmax_by_seed);
  return figures.fmax_by_seed.size() == 1 ? fmt::format("{:.1f}", most) : fmt::format("{:.1f} to {:.1f}", least, most);
}

nlohmann::ordered_json fpga_json(const Measurement& figures, const nlohmann::ordered_json& more) {
  nlohmann::ordered_json json{
      {"luts", figures.luts}, {"flip_flops", figures.flip_flops}, {"block_rams", figures.block_rams}};
  json.update(more);
  return json;
}

Line fpga_line(const Synthesized& result, const Line& more) {
  const Measurement& own = result.figures;
  Line line{{"LUTs", fmt::to_string(own.luts)},
            {"saving", percent(result.lut_saving)},
            {"flip-flops", fmt::to_string(own.flip_flops)},
            {"saving", percent(result.flip_flop_saving)},
            {"block RAMs", fmt::to_string(own.block_rams)}};
  line.insert(line.end(), more.begin(), more.end());
  return line;
}

}  // namespace axmed
