// What a core's handshake must keep to, for a model checker. The sender numbers its beats, and sends whole frames at any
// pace; the receiver stalls at will. The core passes each pixel's centre, so every beat must come out once, in order.
module handshake(input clk, offers, ready, output bad);
  parameter WIDTH = 1, PIXELS = 1, LINE = 3, LINES = 3, PATIENCE = 20;  // A line is in beats.

  reg resetn = 0, valid = 0, held = 0;
  reg [WIDTH-1:0] sent = 0, received = 0;
  reg [3:0] in_x = 0, in_y = 0, out_x = 0, out_y = 0;
  reg [5:0] within_core = 0, waited = 0;
  reg [PIXELS*WIDTH+1:0] last = 0;
  wire [PIXELS*WIDTH+1:0] beat;
  wire s_ready, m_valid;
  wire in_ends = in_x == LINE - 1, out_ends = out_x == LINE - 1;

  core dut(.aclk(clk), .aresetn(resetn), .s_axis_tdata({PIXELS{sent}}), .s_axis_tvalid(valid), .s_axis_tready(s_ready),
`ifdef RUNTIME_SIZE
    .frame_width(LINE * PIXELS), .frame_height(LINES),
`endif
    .s_axis_tuser(in_x == 0 && in_y == 0), .s_axis_tlast(in_ends), .m_axis_tdata(beat[PIXELS*WIDTH-1:0]),
    .m_axis_tvalid(m_valid), .m_axis_tready(ready), .m_axis_tuser(beat[PIXELS*WIDTH+1]), .m_axis_tlast(beat[PIXELS*WIDTH]));

  wire goes_in = valid && s_ready, comes_out = resetn && m_valid && ready;
  // With a whole frame in, or another beat on offer, a ready receiver must see something move.
  wire owed = ready && (valid || (within_core != 0 && in_x == 0 && in_y == 0));
  always @(posedge clk) begin
    resetn <= 1;
    if (goes_in || !valid) valid <= offers && resetn;
    if (goes_in) begin
      sent <= sent + 1;
      in_x <= in_ends ? 0 : in_x + 1;
      if (in_ends) in_y <= in_y == LINES - 1 ? 0 : in_y + 1;
    end
    if (comes_out) begin
      received <= received + 1;
      out_x <= out_ends ? 0 : out_x + 1;
      if (out_ends) out_y <= out_y == LINES - 1 ? 0 : out_y + 1;
    end
    within_core <= within_core + goes_in - comes_out;
    waited <= owed && !goes_in && !comes_out ? waited + 1 : 0;
    {held, last} <= {resetn && m_valid && !ready, beat};
  end

  wire made_up = m_valid && (within_core == 0 || beat != {out_x == 0 && out_y == 0, out_ends, {PIXELS{received}}});
  wire lost = waited > PATIENCE || within_core == 63;
  wire slipped = held && (!m_valid || beat != last);
  assign bad = resetn && (made_up || lost || slipped);
endmodule
