/// A self-checking bench for the video core: a few small frames, first at full speed and then with stalls on both
/// sides.
#include <algorithm>

#include "codegen/stimulus.hpp"
#include "codegen/unit.hpp"

namespace axmed {

std::string emit_stream_bench(const Unit& unit) {
  constexpr int frames = 4;
  const ExportParams& params = unit.params;
  const Window window = unit.network.sliding()->window;
  const int width = std::min(params.frame_width, 2 * window.width + 3);
  const int height = std::min(params.frame_height, window.height + 3);
  const std::vector<Case> cases = test_cases(unit, params.width);

  Code code;
  code.append(unit.header(
      "//",
      "This bench runs small frames through the core, checks every pixel and the protocol, and prints PASS or fails."));
  code.line(R"(module {0}_tb;
  localparam WIDTH = {1}, FRAME_WIDTH = {2}, FRAME_HEIGHT = {3};
  localparam FRAME = FRAME_WIDTH * FRAME_HEIGHT, PIXELS = {4} * FRAME;

  reg aclk = 0, aresetn = 0, s_valid = 0, m_ready = 0, held = 0;
  reg [WIDTH-1:0] given [0:PIXELS-1], expected [0:PIXELS-1];
  reg [WIDTH+1:0] last;
  wire [WIDTH-1:0] m_data;
  wire s_ready, m_valid, m_user, m_last;
  integer sent = 0, received = 0, clocks = 0, errors = 0, seed = 1;

  {0} #(.WIDTH(WIDTH), .FRAME_WIDTH(FRAME_WIDTH), .FRAME_HEIGHT(FRAME_HEIGHT)) dut (
    .aclk(aclk), .aresetn(aresetn),
    .s_axis_tdata(given[sent]), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
    .s_axis_tuser(sent % FRAME == 0), .s_axis_tlast((sent + 1) % FRAME_WIDTH == 0),
    .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready), .m_axis_tuser(m_user), .m_axis_tlast(m_last));

  always #5 aclk = !aclk;

  wire taken = s_valid && s_ready;
  wire [WIDTH+1:0] beat = {{m_user, m_last, m_data}};
  always @(posedge aclk) begin
    clocks <= clocks + 1;
    aresetn <= clocks > 1;
    if (aresetn) begin
      sent <= sent + taken;
      if (taken || !s_valid) s_valid <= sent + taken < PIXELS && (sent < 2 * FRAME || $random(seed) % 3 != 0);
      m_ready <= received < 2 * FRAME || $random(seed) % 3 != 0;
      if (held && (!m_valid || beat !== last)) begin
        $display("clock %0d: the output changed during a stall", clocks);
        errors = errors + 1;
      end
      {{held, last}} <= {{m_valid && !m_ready, beat}};
      if (m_valid && m_ready) begin
        if (beat !== {{received % FRAME == 0, (received + 1) % FRAME_WIDTH == 0, expected[received]}}) begin
          $display("pixel %0d: got %h with tuser %b and tlast %b, expected %h", received, m_data, m_user, m_last, expected[received]);
          errors = errors + 1;
        end
        received <= received + 1;
      end
    end
    if (received == PIXELS && errors == 0) begin
      $display("PASS: %0d pixels", received);
      $finish;
    end
    if (received == PIXELS || clocks > 20 * PIXELS + {5}) $fatal(1, "FAIL: %0d errors in %0d of %0d pixels", errors, received, PIXELS);
  end

  initial begin)",
            params.name, params.width, width, height, frames, 1000 + 4 * unit.circuit.latency);

  Random random(3);
  for (int frame = 0; frame < frames; ++frame) {
    // Each frame has a test case, and so the first frames a worst-case witness, in its upper left corner.
    if (!cases[frame].note.empty()) code.line("    // {}", cases[frame].note);
    std::vector<Word> pixels;
    for (int i = 0; i < width * height; ++i) {
      const int x = i % width;
      const int y = i / width;
      pixels.push_back(x < window.width && y < window.height ? cases[frame].inputs[y * window.width + x]
                                                             : random_word(params.width, frame == 2, random));
    }
    for (int i = 0; i < width * height; ++i) {
      std::vector<Word> inputs;
      for (int k = 0; k < unit.network.inputs(); ++k) {
        const int x = std::clamp(i % width + k % window.width - window.width / 2, 0, width - 1);
        const int y = std::clamp(i / width + k / window.width - window.height / 2, 0, height - 1);
        inputs.push_back(pixels[y * width + x]);
      }
      code.line("    given[{0}] = {1}; expected[{0}] = {2};", frame * width * height + i,
                verilog_literal(bits_of(pixels[i], params.is_signed)),
                verilog_literal(bits_of(evaluate(unit.network, inputs), params.is_signed)));
    }
  }
  code.line("  end\nendmodule");
  return code.take();
}

}  // namespace axmed
