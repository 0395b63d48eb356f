// Counts, for each value, those that go before it.
module ranks #(parameter N = 7, W = 4) (input [N*W-1:0] x, output reg [W-1:0] y);
  integer i, j;
  reg [4:0] count;
  always @* begin
    y = 0;
    for (i = 0; i < N; i = i + 1) begin
      count = 0;
      for (j = 0; j < N; j = j + 1) count = count + (j < i ? x[j*W +: W] <= x[i*W +: W] : x[j*W +: W] < x[i*W +: W]);
      y = y | (count == N / 2 ? x[i*W +: W] : 0);
    end
  end
endmodule
