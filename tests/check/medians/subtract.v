// Comparison by subtraction, with a bit to spare, in functions.
module by_sign(input [15:0] a, b, c, d, e, output [15:0] y);
  function [15:0] pick(input greater, input [15:0] p, q);
    reg [16:0] difference;
    begin
      difference = p - q;
      pick = difference[16] ^ greater ? p : q;
    end
  endfunction
  wire [15:0] f = pick(1, pick(0, a, b), pick(0, c, d)), g = pick(0, pick(1, a, b), pick(1, c, d));
  assign y = pick(1, pick(0, e, f), pick(0, g, pick(1, e, f)));
endmodule
