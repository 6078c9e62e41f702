// Initial contents, offsets, byte enables, write priority, and reads of each kind.
module top(input clk, input rst, input [15:0] in, output [31:0] out);
  reg [7:0] ram [4:7];
  reg [3:0] rom [0:3];
  reg [7:0] old = 0, fresh = 0;
  reg [3:0] word = 7;
  wire [2:0] a = 4 + in[1:0], b = 4 + in[3:2];
  integer i;

  initial for (i = 0; i < 4; i = i + 1) begin ram[4 + i] = 17 * i; rom[i] = 3 * i + 1; end
  always @(posedge clk) begin
    if (in[4]) ram[a][3:0] <= in[11:8];
    if (in[5]) ram[a][7:4] <= in[15:12];
    if (in[6]) ram[b] <= ~in[15:8];
    if (in[7]) old <= ram[b];
    fresh <= in[6] ? ~in[15:8] : ram[b];
    if (rst) word <= 9; else if (in[8]) word <= rom[in[1:0]];
  end

  assign out = {ram[a], old, fresh, word, rom[in[3:2]]};
endmodule
