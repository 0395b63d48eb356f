// Plays beats from in.txt into the module core, and prints each beat that comes out, with its clock.
// A beat is {reset first, frame width, frame height, tuser, tlast, tdata}. Its first value is also the threshold,
// and its lowest bit the bypass.
module driver;
  parameter WIDTH = 8, BITS = 8, FRAME_WIDTH = 8, FRAME_HEIGHT = 8, BEATS = 1, IN_STALL = 0, OUT_STALL = 0;

  reg clk = 0, resetn = 0, s_valid = 0, m_ready = 0, held = 0;
  reg [BITS+34:0] beats [0:BEATS];
  reg [BITS+1:0] last;
  wire [BITS+1:0] out;
  wire [2:0] faults;
  wire s_ready, m_valid;
  integer sent = 0, clock = 0, idle = 0, seed = 7;
  wire [BITS+34:0] beat = s_valid ? beats[sent] : {(BITS+35){1'bx}};

  core #(.WIDTH(WIDTH), .FRAME_WIDTH(FRAME_WIDTH), .FRAME_HEIGHT(FRAME_HEIGHT)) dut (
`ifdef RUNTIME_SIZE
    .frame_width(beat[BITS+18 +: 16]), .frame_height(beat[BITS+2 +: 16]),
`endif
`ifdef RUNTIME_THRESHOLD
    .threshold(beat[WIDTH-1:0]),
`endif
`ifdef BYPASS
    .bypass(beat[0]),
`endif
`ifdef LINE_SYNC
    .short_line(faults[2]), .long_line(faults[1]), .early_frame(faults[0]),
`endif
    .aclk(clk), .aresetn(resetn), .s_axis_tdata(beat[BITS-1:0]), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
    .s_axis_tuser(beat[BITS+1]), .s_axis_tlast(beat[BITS]), .m_axis_tdata(out[BITS-1:0]), .m_axis_tvalid(m_valid),
    .m_axis_tready(m_ready), .m_axis_tuser(out[BITS+1]), .m_axis_tlast(out[BITS]));

  initial $readmemb("in.txt", beats, 0, BEATS - 1);
  always #5 clk = !clk;

  wire taken = s_valid && s_ready;
  wire resets = taken && beats[sent + 1][BITS+34] === 1'b1;
  always @(posedge clk) begin
    clock <= clock + 1;
    resetn <= !resets;
    sent <= sent + taken;
    if (taken || !s_valid) s_valid <= !resets && sent + taken < BEATS && {$random(seed)} % 100 >= IN_STALL;
    // With stalls, the receiver also waits for tvalid, as the protocol lets it.
    m_ready <= OUT_STALL == 0 || (m_valid && {$random(seed)} % 100 >= OUT_STALL);
    if (taken) $display("in %0d", clock);
    if (|faults) $display("fault %b", faults);
    if (!resetn) $display("reset");
    else if (m_valid !== 1'b0 && m_ready) $display("out %0d %b", clock, out);
    if (held && resetn && (m_valid !== 1'b1 || out !== last)) $fatal(1, "the output changed during a stall");
    {held, last} <= {resetn && m_valid && !m_ready, out};
    idle <= taken || (m_valid && m_ready) ? 0 : idle + 1;
    if (idle > 300) $finish;
  end
endmodule
