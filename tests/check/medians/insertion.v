// Each stage inserts a value into a list that it knows to be sorted.
module insertion(input [7:0] a, b, c, d, e, output [7:0] y);
  wire [7:0] p0 = a < b ? a : b, p1 = a < b ? b : a;
  wire [7:0] q0 = c < p0 ? c : p0, q1 = c < p0 ? p0 : c < p1 ? c : p1, q2 = c < p1 ? p1 : c;
  wire [7:0] r1 = d < q0 ? q0 : d < q1 ? d : q1, r2 = d < q1 ? q1 : d < q2 ? d : q2;
  assign y = e < r1 ? r1 : e < r2 ? e : r2;
endmodule
