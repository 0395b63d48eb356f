/// A Xilinx 7-series FPGA: Yosys's counts, and no timing.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "synthesis/device.hpp"
#include "synthesis/netlist.hpp"

namespace axmed {
namespace {

Measurement measure_xilinx(const Flow& /*flow*/, const Scratch& scratch, const Subject& subject) {
  scratch.run(yosys,
              {"-q", "-p",
               fmt::format("read_verilog circuit.v; synth_xilinx -flatten -top {}; write_json net.json", subject.top)});
  const Netlist netlist(scratch, subject.top);
  return {.luts = netlist.count({"LUT"}),
          .flip_flops = netlist.count({"FD"}),
          .block_rams = netlist.count({"RAMB"}),
          .other_luts = netlist.count({"INV", "SRL", "RAM32X1S", "RAM64X1S"}) +
                        2 * netlist.count({"RAM32X1D", "RAM64X1D", "RAM128X1S"}) +
                        4 * netlist.count({"RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"})};
}

nlohmann::ordered_json xilinx_json(const Measurement& figures) {
  return fpga_json(figures, {{"other_luts", figures.other_luts}});
}

}  // namespace

extern const DeviceInfo xilinx_device{
    .name = "xilinx",
    .summary = "counts for a 7-series FPGA",
    .measure = measure_xilinx,
    .json = xilinx_json,
    .line =
        [](const Synthesized& result) {
          return fpga_line(result, {{"other LUTs", fmt::to_string(result.figures.other_luts)}});
        },
    .footnote = [](const SynthesisRequest& /*request*/) -> std::string {
      return "Yosys's counts for a 7-series FPGA, without timing. Other LUTs are inverters, shift registers and "
             "memory.";
    }};

}  // namespace axmed
