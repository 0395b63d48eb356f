// A bubble sort in a loop, with a temporary, on a packed bus.
module bubble #(parameter int N = 9, parameter int W = 10) (input logic [N*W-1:0] bus, output logic [W-1:0] median);
  logic [W-1:0] s [N];
  logic [W-1:0] t;
  always_comb begin
    for (int i = 0; i < N; i++) s[i] = bus[i*W +: W];
    for (int i = 0; i < N - 1; i++)
      for (int j = 0; j < N - 1 - i; j++)
        if (s[j] > s[j+1]) begin t = s[j]; s[j] = s[j+1]; s[j+1] = t; end
    median = s[N/2];
  end
endmodule
