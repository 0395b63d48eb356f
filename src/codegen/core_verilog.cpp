/// Writes a video core's file in Verilog, and its testbench, which plays the video of frames.hpp.
///
/// The testbench sets the core's parameters to a small frame, so that it can check whole frames quickly. A netlist has
/// no parameters. So the core's source defines a macro, and without that macro the testbench sets no parameters, and
/// plays a video of the core's own size.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "codegen/frames.hpp"
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"
#include "rtl/layout.hpp"

namespace axmed {
namespace {

/// Writes the instance of the core, and the statements that fill the testbench's tables with `video`.
void add_video(Code& code, const Unit& unit, const TestVideo& video) {
  const auto [width, height] = video.largest;
  const bool own_size = width == unit.spec.video.frame_width && height == unit.spec.video.frame_height;
  std::vector<std::string> ports;
  ports.reserve(video.connections.size());
  for (const auto& [port, signal, low, bits] : video.connections)
    ports.push_back(fmt::format(".{}({}{})", port, signal,
                                !low        ? ""
                                : bits == 0 ? fmt::format("[{}]", *low)
                                            : fmt::format("[{}:{}]", *low + bits - 1, *low)));
  code.append(
      rtl::wrapped(fmt::format("  {} {}dut ({});", unit.name(),
                               own_size ? "" : fmt::format("#(.FRAME_WIDTH({}), .FRAME_HEIGHT({})) ", width, height),
                               fmt::join(ports, ", ")),
                   "      "));
  code.line("  initial begin");
  for (const std::string& note : video.notes) code.line("    // {}", note);
  code.line("    to_send = {};\n    to_receive = {};\n    pixels = {};", video.given.count, video.expected.count,
            video.pixels);
  for (int i = 0; const int count : video.faults) code.line("    due[{}] = {};", i++, count);
  for (int i = 0; const std::string& bits : video.frames)
    code.line("    settings[{}] = {};", i++, verilog_literal(bits));
  for (const auto& [name, beats] : {std::pair{"given", &video.given}, {"expected", &video.expected}}) {
    for (int i = 0; const std::string& word : beats->words)
      code.line("    {}[{}] = {};", name, i++, verilog_hexadecimal(word));
  }
  code.line("  end");
}

/// Writes the task `save`, which adds the pixels of an output beat to the picture, if the video has one.
void add_saving(Code& code, const Unit& unit, const TestVideo& video) {
  if (!video.picture)
    return code.line("  task save;  // With an image, this writes the filtered image.\n    begin end\n  endtask");
  const auto& [file, heading, samples_in_line, bits, offset] = *video.picture;
  code.line(R"(  integer picture, column = 0, lane;
  initial begin
    picture = $fopen("{0}", "w");
    if (picture == 0) $fatal(1, "FAIL: {0} cannot be written");
    $fdisplay(picture, "{1}");
  end
  task save;
    if (HANDSHAKE || beat[BITS]) begin
      for (lane = 0; lane < {2} && column + lane < {3}; lane = lane + 1)
        $fdisplay(picture, "%0d", beat[lane*{4} +: {5}] ^ {5}'d{6});
      column = column + lane < {3} ? column + lane : 0;
      if (column == 0) $fflush(picture);
    end
  endtask)",
            file, heading, unit.spec.selection.pixels * unit.spec.video.channels, samples_in_line, unit.width(), bits,
            offset);
}

}  // namespace

std::string write_verilog_core(const Unit& unit) {
  std::string code = write_hardware(unit);
  // The top module is the first in the file.
  return code.insert(
      code.find("\nendmodule"),
      fmt::format("\n  // This tells the testbench that it may set the parameters, which a netlist lacks.\n"
                  "`define {}_HAS_PARAMETERS",
                  unit.name()));
}

std::string verilog_core_bench(const Unit& unit, const std::string& /*header*/) {
  const TestVideo video = test_video(unit);
  const std::optional<TestVideo> for_netlist = unit.spec.image ? std::nullopt : own_size_video(unit);
  const auto words = [](const TestVideo& some) {
    return std::max(some.given.words.size(), some.expected.words.size());
  };
  const bool plain = unit.spec.video.plain_timing;
  Code code;
  code.append(unit.header("//", std::string(video_purpose) + " With the argument +vcd, it also writes waveforms."));
  code.line(
      R"(/* verilator lint_off TIMESCALEMOD */
module {name}_tb;
/* verilator lint_on TIMESCALEMOD */
  localparam HANDSHAKE = 1'b{handshake:d}, BITS = {bits}, TOP = {top};  // A beat has BITS of data, and then flags up to bit TOP.
  localparam SLOT = {slot}, SLOTS = {slots}, WORDS = {words};  // The beats are kept SLOTS to a word.

  reg [SLOTS*SLOT-1:0] given [0:WORDS], expected [0:WORDS];
  reg [{setting}:0] settings [0:{frames}], setting = 0;
  reg [TOP:0] offered = 0, wanted, last;
  reg clock = 0, resetn = 0, s_valid = 0, m_ready = 0, taken = 0, held = 0;
  wire reset = !resetn, low = 0;
  wire s_ready, m_valid;
  wire [TOP:0] beat;
  wire [2:0] faults;{ties}
  integer due [0:2];  // The faults of each kind that are still to be flagged.
  integer to_send, to_receive, pixels, kind, sent = 0, frame = 0, received = 0, idle = 0, errors = 0, seed = 1;
)",
      fmt::arg("name", unit.name()), fmt::arg("handshake", !plain), fmt::arg("bits", video.port_bits),
      fmt::arg("top", video.beat_bits - 1), fmt::arg("slot", video.slot_bits), fmt::arg("slots", video.beats_per_word),
      fmt::arg("words", std::max(words(video), for_netlist ? words(*for_netlist) : 0)),
      fmt::arg("setting", video.frames[0].size() - 1), fmt::arg("frames", video.frames.size()),
      fmt::arg("ties", std::string(plain ? "\n  assign {s_ready, m_valid, beat[TOP]} = 3'b110;" : "") +
                           (unit.spec.video.line_sync ? "" : "\n  assign faults = 0;")));
  add_saving(code, unit, video);
  code.line(R"(
  // The inputs change, and the outputs are read, away from the clock's rising edge. So a netlist's gated clocks cause no race.
  initial begin
    if ($test$plusargs("vcd")) begin
      $dumpfile("{0}_tb.vcd");
      $dumpvars(0, dut);
    end
    repeat (3) begin
      #5 clock = 1;
      #5 clock = 0;
    end
    resetn = 1;
    while (received < to_receive && idle <= {1}) begin
      if (taken || !s_valid) s_valid = sent < to_send && (!HANDSHAKE || sent < to_send / 2 || $random(seed) % 3 != 0);
      m_ready = !HANDSHAKE || received < to_receive / 2 || $random(seed) % 3 != 0;
      if (sent < to_send) offered = given[sent / SLOTS][sent % SLOTS * SLOT +: TOP+1];
      setting = offered[TOP] ? settings[frame+1] : ~settings[frame];
      #5 idle = idle + 1;
      taken = s_valid && s_ready;
      if (taken) begin
        sent = sent + 1;
        if (offered[TOP]) frame = frame + 1;
        idle = 0;
      end
      for (kind = 0; kind < 3; kind = kind + 1) if (faults[kind] !== 0) due[kind] = due[kind] - 1;
      if (^{{s_ready, m_valid}} === 1'bx || (held && (!m_valid || beat !== last))) begin
        if (errors < 20) $display("beat %0d: the handshake is unknown, or the output changed during a stall", received);
        errors = errors + 1;
      end
      {{held, last}} = {{m_valid && !m_ready, beat}};
      if (m_valid && m_ready) begin
        wanted = expected[received / SLOTS][received % SLOTS * SLOT +: TOP+1];
        if (beat !== wanted) begin
          if (errors < 20) $display("beat %0d: got %h, expected %h, with the flags on top", received, beat, wanted);
          errors = errors + 1;
        end
        save;
        received = received + 1;
        idle = 0;
      end
      clock = 1;
      #5 clock = 0;
    end
    if (errors != 0 || received < to_receive) $fatal(1, "FAIL: %0d errors in %0d of %0d beats", errors, received, to_receive);
    if ((due[0] | due[1] | due[2]) != 0) $fatal(1, "FAIL: the faults that were flagged are not those that were sent");
    $display("PASS: %0d pixels", pixels);
    $finish;
  end
)",
            unit.name(), longest_silence(unit));
  if (for_netlist) code.line("`ifdef {}_HAS_PARAMETERS", unit.name());
  add_video(code, unit, video);
  if (for_netlist) {
    code.line(
        "`else\n  // For a netlist, the frames have the core's own size. Of a large frame, only the first lines are "
        "sent.");
    add_video(code, unit, *for_netlist);
    code.line("`endif");
  }
  code.line("endmodule");
  return code.take();
}

}  // namespace axmed
