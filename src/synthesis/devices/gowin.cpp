/// Measures circuits on the Gowin FPGA of the Tang Nano 9K board.
///
/// nextpnr-gowin gives a carry chain no delay at all, so it would report far too short a period for comparators.
/// Circuits are therefore mapped without carry chains. It also cannot place block RAM.
#include <nlohmann/json.hpp>

#include "synthesis/chip.hpp"

namespace axmed {
namespace {

const Chip gowin_chip{
    .title = "a Gowin GW1NR-9 C6",
    .placer = {.program = "nextpnr-gowin",
               .package = "nextpnr-gowin",
               .purpose = "placing and routing for the target gowin, whose periods are otherwise estimated"},
    .arguments = {"--device", "GW1NR-LV9QN88PC6/I5", "--family", "GW1N-9C"},
    .synthesis = "synth_gowin -nowidelut -noalu",
    .pins = 70,
    .cells = 8640,
    .block_rams = 26,
    .routes_rams = false,
    .count =
        [](const Netlist& netlist) {
          return Measurement{.luts = netlist.count({"LUT"}),
                             .flip_flops = netlist.count({"DFF"}),
                             .block_rams = netlist.count({"DP", "SDP", "SP"}),
                             .other_luts = 4 * netlist.count({"RAM16"})};
        },
    .delays = CellDelays{.between_registers = 1.4, .lut = 1.45}};

constexpr BuildModel on_gowin{// In LUTs and ns, from tools/fit_forecast.cpp.
                              .parts = {.gate = {.size = 0.82, .delay = 0.38},
                                        .exclusive_or = {.size = 0.36, .delay = 0.13},
                                        .multiplexer = {.size = 1.06, .delay = 1.27},
                                        .comparator = {.size = 3.4, .delay = 0.53},
                                        .flip_flop = {.size = 0.15, .delay = 1.5},
                                        .doubling_width = 0.71,
                                        .doubling_load = 0.025},
                              .most_runs = 8,
                              .size_name = "LUTs",
                              .size = all_luts,
                              .remark = chip_remark,
                              .caveat = chip_caveat};

}  // namespace

extern const DeviceInfo gowin_device{.name = "gowin",
                                     .summary = "a Gowin GW1NR-9",
                                     .chip = &gowin_chip,
                                     .measure = measure_chip,
                                     .build_model = &on_gowin,
                                     .json = chip_json,
                                     .line = chip_line,
                                     .footnote = chip_footnote};

}  // namespace axmed
