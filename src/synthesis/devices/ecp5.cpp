/// Measures circuits on the smallest common ECP5 FPGA, in its slowest speed grade.
#include <nlohmann/json.hpp>

#include "synthesis/chip.hpp"

namespace axmed {
namespace {

const Chip ecp5_chip{
    .title = "an ECP5 LFE5U-25F-6",
    .placer = {.program = "nextpnr-ecp5",
               .package = "nextpnr-ecp5",
               .purpose = "placing and routing for the target ecp5, whose periods are otherwise estimated"},
    .arguments = {"--25k", "--package", "CABGA381", "--speed", "6"},
    .synthesis = "synth_ecp5 -nowidelut",
    .pins = 197,
    .cells = 24288,
    .block_rams = 56,
    .count =
        [](const Netlist& netlist) {
          return Measurement{.luts = netlist.count({"LUT4"}),
                             .flip_flops = netlist.count({"TRELLIS_FF"}),
                             .block_rams = netlist.count({"DP16KD", "PDPW16KD"}),
                             .other_luts = 2 * netlist.count({"CCU2C"}) + 6 * netlist.count({"TRELLIS_DPR16X4"})};
        },
    .delays = CellDelays{.between_registers = 1.4, .lut = 1.1, .carry = 0.07, .block_ram = 7}};

constexpr BuildModel on_ecp5{// In LUTs and ns, from tools/fit_forecast.cpp.
                             .parts = {.gate = {.size = 0.7, .delay = 0.43},
                                       .exclusive_or = {.size = 0.32, .delay = 0.11},
                                       .multiplexer = {.size = 0.97, .delay = 1.9},
                                       .comparator = {.size = 2.4, .delay = 0.09},
                                       .flip_flop = {.size = 0.15, .delay = 1.5},
                                       .doubling_width = 0.21,
                                       .doubling_load = 0.025},
                             .most_runs = 8,
                             .size_name = "LUTs",
                             .size = all_luts,
                             .remark = chip_remark,
                             .caveat = chip_caveat};

}  // namespace

extern const DeviceInfo ecp5_device{.name = "ecp5",
                                    .summary = "an ECP5",
                                    .chip = &ecp5_chip,
                                    .measure = measure_chip,
                                    .build_model = &on_ecp5,
                                    .json = chip_json,
                                    .line = chip_line,
                                    .footnote = chip_footnote};

}  // namespace axmed
