// Flip-flops with each kind of asynchronous control, and latches.
module top(input clk, input rst, input [15:0] in, output [31:0] out);
  reg [3:0] high = 9, low = 1, kept = 6, falling = 2, loaded = 0, nested = 0, open = 3;
  reg [1:0] compared = 0, partly = 0;
  wire rst_n = !rst;

  always @(posedge clk or posedge rst)
    if (rst) high <= 4'b1010;
    else begin high <= high + in[3:0]; kept <= in[7:4]; end
  always @(posedge clk or negedge rst_n)
    if (!rst_n) low <= 5; else if (in[0]) low <= in[11:8];
  always @(posedge clk or posedge rst)
    if (rst == 1) compared <= 2; else compared <= compared - 1;
  always @(negedge clk) falling <= high ^ low;
  always @(posedge clk or posedge rst)
    if (rst) loaded <= in[15:12]; else loaded <= loaded << 1;

  always @* if (clk) open = in[3:0];
  always @* begin
    partly[0] = in[0];
    if (clk) partly[1] = in[1];
  end
  always @* if (clk) case (in[1:0]) 0: nested = in[7:4]; 1: nested = in[11:8]; 2: nested[1:0] = 3; endcase

  assign out = {high, low, kept, falling, loaded, nested, open, compared, partly};
endmodule
