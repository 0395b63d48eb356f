// If-chains without a last else, behind a valid flag and a synchronous reset.
module chain(input clock, input srst, input in_valid, input [11:0] a, b, c,
             output reg out_valid, output reg [11:0] max, mid, min);
  reg v;
  reg [11:0] p, q, r;
  always @(posedge clock) begin
    v <= in_valid && !srst;
    out_valid <= v;
    if (in_valid) {p, q, r} <= {a, b, c};
    if (srst) {max, mid, min} <= 0;
    else if (v) begin
      if (p >= q && q >= r) {max, mid, min} <= {p, q, r};
      else if (p >= r && r >= q) {max, mid, min} <= {p, r, q};
      else if (q >= p && p >= r) {max, mid, min} <= {q, p, r};
      else if (q >= r && r >= p) {max, mid, min} <= {q, r, p};
      else if (r >= p && p >= q) {max, mid, min} <= {r, p, q};
      else if (r >= q && q >= p) {max, mid, min} <= {r, q, p};
    end
  end
endmodule
