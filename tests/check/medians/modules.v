// Compare-and-swap modules, with a register after every stage.
module cas #(parameter W = 8) (input clk, input [W-1:0] a, b, output reg [W-1:0] lo, hi);
  always @(posedge clk) {lo, hi} <= a < b ? {a, b} : {b, a};
endmodule

module median3 #(parameter W = 8) (input clk, input [W-1:0] x, y, z, output [W-1:0] m);
  wire [W-1:0] l1, h1, l2;
  reg [W-1:0] z1, l1d;
  always @(posedge clk) begin z1 <= z; l1d <= l1; end
  cas #(W) first(clk, x, y, l1, h1);
  cas #(W) second(clk, h1, z1, l2, );
  cas #(W) third(clk, l1d, l2, , m);
endmodule
