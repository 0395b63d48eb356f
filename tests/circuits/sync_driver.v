// Plays one line of in.txt into the module core in each clock, and prints the core's outputs in each clock.
// A line is {rst, frame width, frame height, vsync, hsync, de, data}. The first value of the data is also the
// threshold, and its lowest bit the bypass.
module driver;
  parameter WIDTH = 8, BITS = 8, FRAME_WIDTH = 8, FRAME_HEIGHT = 8, CLOCKS = 1;

  reg clk = 0;
  reg [BITS+35:0] clocks [0:CLOCKS-1], now;
  wire [BITS+2:0] out;
  wire [2:0] faults;
  integer i;

  core #(.FRAME_WIDTH(FRAME_WIDTH), .FRAME_HEIGHT(FRAME_HEIGHT)) dut (
`ifdef RUNTIME_SIZE
    .frame_width(now[BITS+19 +: 16]), .frame_height(now[BITS+3 +: 16]),
`endif
`ifdef RUNTIME_THRESHOLD
    .threshold(now[WIDTH-1:0]),
`endif
`ifdef BYPASS
    .bypass(now[0]),
`endif
`ifdef LINE_SYNC
    .short_line(faults[2]), .long_line(faults[1]), .early_frame(faults[0]),
`endif
    .clk(clk), .rst(now[BITS+35]), .in_vsync(now[BITS+2]), .in_hsync(now[BITS+1]), .in_de(now[BITS]),
    .in_data(now[BITS-1:0]), .out_vsync(out[BITS+2]), .out_hsync(out[BITS+1]), .out_de(out[BITS]), .out_data(out[BITS-1:0]));

  initial begin
    $readmemb("in.txt", clocks);
    for (i = 0; i < CLOCKS; i = i + 1) begin
      now = clocks[i];
      #1 $display("%b %b", out, faults);
      clk = 1;
      #1 clk = 0;
    end
  end
endmodule
