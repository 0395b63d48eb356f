/// The format `stream`: the video core in Verilog, and its bench.
#include <fmt/format.h>

#include "codegen/frames.hpp"
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"

namespace axmed {
namespace {

std::string stream_bench(const Unit& unit, const std::string& /*header*/) {
  const ExportParams& params = unit.params;
  const TestVideo video = test_video(unit);
  Code code;
  code.append(unit.header("//", video_purpose));
  code.line(
      R"(/* verilator lint_off TIMESCALEMOD */
module {0}_tb;
/* verilator lint_on TIMESCALEMOD */
  localparam WIDTH = {1}, PIXELS = {2}, BITS = {3}, FRAMES = {4}, BEATS = {5};
  localparam SLOT = {6}, SLOTS = {7}, WORDS = {8};  // The beats are kept SLOTS to a word.

  reg aclk = 0, aresetn = 0, s_valid = 0, m_ready = 0, held = 0;
  reg [SLOTS*SLOT-1:0] given [0:WORDS-1], expected [0:WORDS-1];
  reg [16:0] widths [0:FRAMES], heights [0:FRAMES];{13}
  reg [BITS+1:0] last;
  wire [BITS-1:0] m_data;
  wire s_ready, m_valid, m_user, m_last;
  integer sent = 0, in_frame = 0, in_pixel = 0, received = 0, out_frame = 0, out_pixel = 0;
  integer clocks = 0, idle = 0, errors = 0, seed = 1;

  {0} #(.WIDTH(WIDTH), .FRAME_WIDTH({9}), .FRAME_HEIGHT({10})) dut (
    .aclk(aclk), .aresetn(aresetn),{11}{14}
    .s_axis_tdata(given[sent / SLOTS][sent % SLOTS * SLOT +: BITS]), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
    .s_axis_tuser(in_pixel == 0), .s_axis_tlast((in_pixel + PIXELS) % widths[in_frame] == 0),
    .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready), .m_axis_tuser(m_user), .m_axis_tlast(m_last));

  always #5 aclk = !aclk;

  wire taken = s_valid && s_ready;
  wire [BITS+1:0] beat = {{m_user, m_last, m_data}};
  wire [BITS+1:0] wanted = {{out_pixel == 0, (out_pixel + PIXELS) % widths[out_frame] == 0,
                            expected[received / SLOTS][received % SLOTS * SLOT +: BITS]}};
  always @(posedge aclk) begin
    clocks <= clocks + 1;
    aresetn <= clocks > 1;
    if (aresetn) begin
      idle <= taken || (m_valid && m_ready) ? 0 : idle + 1;
      if (taken) begin
        sent <= sent + 1;
        in_pixel <= (in_pixel + PIXELS) % (widths[in_frame] * heights[in_frame]);
        if (in_pixel + PIXELS == widths[in_frame] * heights[in_frame]) in_frame <= in_frame + 1;
      end
      if (taken || !s_valid) s_valid <= sent + taken < BEATS && (sent < BEATS / 2 || $random(seed) % 3 != 0);
      m_ready <= received < BEATS / 2 || $random(seed) % 3 != 0;
      if (held && (!m_valid || beat !== last)) begin
        $display("clock %0d: the output changed during a stall", clocks);
        errors = errors + 1;
      end
      {{held, last}} <= {{m_valid && !m_ready, beat}};
      if (m_valid && m_ready) begin
        if (beat !== wanted) begin
          if (errors < 20) $display("frame %0d, pixel %0d: got %h, expected %h, with tuser and tlast on top", out_frame, out_pixel, beat, wanted);
          errors = errors + 1;
        end
        received <= received + 1;
        out_pixel <= (out_pixel + PIXELS) % (widths[out_frame] * heights[out_frame]);
        if (out_pixel + PIXELS == widths[out_frame] * heights[out_frame]) out_frame <= out_frame + 1;
      end
    end
    if (received == BEATS && errors == 0) begin
      $display("PASS: %0d pixels", received * PIXELS);
      $finish;
    end else if (received == BEATS || idle > {12}) begin
      $fatal(1, "FAIL: %0d errors in %0d of %0d beats", errors, received, BEATS);
    end
  end

  initial begin)",
      params.name, params.width, params.pixels, video.port_bits, video.frames.size(), video.beats, video.slot_bits,
      video.beats_per_word, video.given.size(), video.largest.width, video.largest.height,
      params.runtime_size ? " .frame_width(widths[in_frame][15:0]), .frame_height(heights[in_frame][15:0])," : "",
      longest_silence(unit), params.runtime_threshold ? "\n  reg [WIDTH-1:0] thresholds [0:FRAMES];" : "",
      params.runtime_threshold
          ? "\n    .threshold(thresholds[in_frame] ^ {WIDTH{in_pixel != 0}}),  // Right only with a frame's first beat."
          : "");
  for (const std::string& note : video.notes) code.line("    // {}", note);
  for (std::size_t i = 0; i < video.frames.size(); ++i) {
    code.line("    widths[{0}] = {1}; heights[{0}] = {2};", i, video.frames[i].width, video.frames[i].height);
    if (params.runtime_threshold) code.line("    thresholds[{}] = {};", i, verilog_literal(video.thresholds[i]));
  }
  for (std::size_t i = 0; i < video.given.size(); ++i) {
    code.line("    given[{}] = {};", i, verilog_hexadecimal(video.given[i]));
    code.line("    expected[{}] = {};", i, verilog_hexadecimal(video.expected[i]));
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
