// A case on three comparisons, of signed values. The two cases that cannot happen leave a latch.
module by_table(input signed [7:0] a, b, c, output reg signed [7:0] y);
  always @*
    case ({a < b, b < c, a < c})
      3'b111, 3'b000: y = b;
      3'b101, 3'b010: y = c;
      3'b011, 3'b100: y = a;
    endcase
endmodule
