/// The format `stream`: the AXI4-Stream video core in Verilog, and its testbench, which plays the video of frames.hpp.
#include <fmt/format.h>

#include "codegen/frames.hpp"
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"

namespace axmed {
namespace {

std::string stream_bench(const Unit& unit, const std::string& /*header*/) {
  const TestVideo video = test_video(unit);
  std::string ports;
  std::string counters;
  for (const auto& [port, low, bits] : video.settings)
    ports += fmt::format("\n    .{}(setting[{} +: {}]),", port, low, std::max(bits, 1));
  for (std::size_t i = 0; i < video.faults.size(); ++i) {
    ports += fmt::format("\n    .{}(faults[{}]),", video.faults[i].first, i);
    counters += fmt::format("\n      due[{0}] <= due[{0}] - faults[{0}];", i);
  }
  Code code;
  code.append(unit.header("//", video_purpose));
  code.line(
      R"(/* verilator lint_off TIMESCALEMOD */
module {name}_tb;
/* verilator lint_on TIMESCALEMOD */
  localparam WIDTH = {width}, BITS = {bits}, SETTING = {setting}, FRAMES = {frames}, GIVEN = {given}, EXPECTED = {expected};
  localparam SLOT = {slot}, SLOTS = {slots};  // The beats are kept SLOTS to a word, each with tuser and tlast on top.

  reg aclk = 0, aresetn = 0, s_valid = 0, m_ready = 0, held = 0;
  reg [SLOTS*SLOT-1:0] given [0:GIVEN/SLOTS], expected [0:EXPECTED/SLOTS];
  reg [SETTING-1:0] settings [0:FRAMES];
  reg [BITS+1:0] last;
  wire [BITS+1:0] beat;
  wire [2:0] faults;
  wire s_ready, m_valid;
  integer due [0:2];  // The faults of each kind that are still to be flagged.
  integer sent = 0, frame = 0, received = 0, clocks = 0, idle = 0, errors = 0, seed = 1;

  wire [BITS+1:0] offered = given[sent / SLOTS][sent % SLOTS * SLOT +: BITS+2];
  wire [BITS+1:0] wanted = expected[received / SLOTS][received % SLOTS * SLOT +: BITS+2];
  wire [SETTING-1:0] setting = offered[BITS+1] ? settings[frame] : ~settings[frame-1];

  {name} #(.WIDTH(WIDTH), .FRAME_WIDTH({across}), .FRAME_HEIGHT({down})) dut (
    .aclk(aclk), .aresetn(aresetn),{ports}
    .s_axis_tdata(offered[BITS-1:0]), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready), .s_axis_tuser(offered[BITS+1]),
    .s_axis_tlast(offered[BITS]), .m_axis_tdata(beat[BITS-1:0]), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready),
    .m_axis_tuser(beat[BITS+1]), .m_axis_tlast(beat[BITS]));

  always #5 aclk = !aclk;

  wire taken = s_valid && s_ready;
  always @(posedge aclk) begin
    clocks <= clocks + 1;
    aresetn <= clocks > 1;
    if (aresetn) begin
      idle <= taken || (m_valid && m_ready) ? 0 : idle + 1;
      if (taken) sent <= sent + 1;
      if (taken && offered[BITS+1]) frame <= frame + 1;
      if (taken || !s_valid) s_valid <= sent + taken < GIVEN && (sent < GIVEN / 2 || $random(seed) % 3 != 0);
      m_ready <= received < EXPECTED / 2 || $random(seed) % 3 != 0;{counters}
      if (held && (!m_valid || beat !== last)) begin
        $display("clock %0d: the output changed during a stall", clocks);
        errors = errors + 1;
      end
      {{held, last}} <= {{m_valid && !m_ready, beat}};
      if (m_valid && m_ready) begin
        if (beat !== wanted) begin
          if (errors < 20) $display("beat %0d: got %h, expected %h, with tuser and tlast on top", received, beat, wanted);
          errors = errors + 1;
        end
        received <= received + 1;
      end
    end
    if (received == EXPECTED && (due[0] | due[1] | due[2]) !== 0) begin
      $fatal(1, "FAIL: the faults that were flagged are not those that were sent");
    end else if (received == EXPECTED && errors == 0) begin
      $display("PASS: {pixels} pixels");
      $finish;
    end else if (received == EXPECTED || idle > {silence}) begin
      $fatal(1, "FAIL: %0d errors in %0d of %0d beats", errors, received, EXPECTED);
    end
  end

  initial begin)",
      fmt::arg("name", unit.name()), fmt::arg("width", unit.width()), fmt::arg("bits", video.port_bits),
      fmt::arg("setting", video.frames[0].size()), fmt::arg("frames", video.frames.size()),
      fmt::arg("given", video.given.count), fmt::arg("expected", video.expected.count),
      fmt::arg("slot", video.slot_bits), fmt::arg("slots", video.beats_per_word),
      fmt::arg("across", video.largest.width), fmt::arg("down", video.largest.height), fmt::arg("ports", ports),
      fmt::arg("counters", counters), fmt::arg("pixels", video.pixels), fmt::arg("silence", longest_silence(unit)));
  for (const std::string& note : video.notes) code.line("    // {}", note);
  for (std::size_t i = 0; i < 3; ++i)
    code.line("    due[{}] = {};", i, i < video.faults.size() ? video.faults[i].second : 0);
  for (int i = 0; const std::string& bits : video.frames)
    code.line("    settings[{}] = {};", i++, verilog_literal(bits));
  for (const auto& [name, beats] : {std::pair{"given", &video.given}, {"expected", &video.expected}}) {
    for (int i = 0; const std::string& word : beats->words)
      code.line("    {}[{}] = {};", name, i++, verilog_hexadecimal(word));
  }
  code.line("  end\nendmodule");
  return code.take();
}

}  // namespace

extern const FormatInfo stream_format{.name = "stream",
                                      .kind = FormatInfo::core,
                                      .language = &verilog_language,
                                      .write = write_hardware,
                                      .bench = stream_bench};

}  // namespace axmed
