// A whole 3x3 filter as projects have them: line memories, counters, a line of valid flags, and a bench in the same file.
module sort3(input clk, en, input [7:0] a, b, c, output reg [7:0] lo, mid, hi);
  always @(posedge clk) if (en) begin
    lo <= a < b ? (a < c ? a : c) : (b < c ? b : c);
    mid <= a < b ? (b < c ? b : a < c ? c : a) : (a < c ? a : b < c ? c : b);
    hi <= a > b ? (a > c ? a : c) : (b > c ? b : c);
  end
endmodule

module camera(input clk, rst_n, de, input [7:0] pixel, output reg [7:0] median);
  reg [7:0] line1 [0:15], line2 [0:15], p [0:8];
  reg [3:0] x;
  reg inside_1, inside_2;
  wire visible = x > 1;
  always @(posedge clk) begin
    if (!rst_n) x <= 0; else if (de) x <= x + 1;
    {inside_1, inside_2} <= {visible, inside_1};
    if (de) begin
      line1[x] <= pixel; line2[x] <= line1[x];
      p[0] <= p[1]; p[1] <= p[2]; p[2] <= line2[x];
      p[3] <= p[4]; p[4] <= p[5]; p[5] <= line1[x];
      p[6] <= p[7]; p[7] <= p[8]; p[8] <= pixel;
    end
  end
  wire [7:0] l0, m0, h0, l1, m1, h1, l2, m2, h2, low, middle, high, result;
  sort3 r0(clk, visible, p[0], p[1], p[2], l0, m0, h0), r1(clk, visible, p[3], p[4], p[5], l1, m1, h1), r2(clk, visible, p[6], p[7], p[8], l2, m2, h2);
  sort3 c0(clk, inside_1, l0, l1, l2, , , low), c1(clk, inside_1, m0, m1, m2, , middle, ), c2(clk, inside_1, h0, h1, h2, high, , );
  sort3 last(clk, inside_2, low, middle, high, , result, );
  always @(posedge clk) median <= x == 0 ? 0 : result;
endmodule

module camera_bench;
  /* endmodule */ reg clk = 0;
  initial forever #2 clk = !clk;
endmodule
