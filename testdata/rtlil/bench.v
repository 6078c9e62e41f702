// Drives any of the designs with the same pseudo-random inputs, and prints its outputs.
module bench;
  reg clk = 0, rst = 0;
  reg [15:0] in = 0;
  wire [31:0] out;
  integer seed = 1, i;
  top dut(.clk(clk), .rst(rst), .in(in), .out(out));
  initial for (i = 0; i < 600; i = i + 1) begin
    #1 in = $random(seed);
    #1 rst = i < 2 || $random(seed) % 16 == 0;
    #1 if (i > 2) $display("%b", out);
    #1 clk = 1;
    #1 if (i > 2) $display("%b", out);
    #1 clk = 0;
  end
endmodule
