// The last three samples, with an enable and an asynchronous reset.
module running(input clk, input nreset, input go, input [7:0] sample, output reg [7:0] result);
  reg [7:0] a, b, c;
  always @(posedge clk or negedge nreset)
    if (!nreset) {a, b, c, result} <= 0;
    else if (go) begin
      {a, b, c} <= {sample, a, b};
      result <= a > b ? (b > c ? b : a > c ? c : a) : (a > c ? a : b > c ? c : b);
    end
endmodule
