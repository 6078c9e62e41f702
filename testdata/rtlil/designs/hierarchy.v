// Nested instances, odd names, and wires that are signed, ascending or offset.
module leaf #(parameter STEP = 1) (input clk, input rst, input signed [0:3] d, output reg signed [9:4] q, output less);
  always @(posedge clk) q <= rst ? -6'sd3 : q + d * STEP;
  assign less = q < d;
endmodule

(* keep_hierarchy *)
module kept(input [3:0] a, output [3:0] \wire , output [1:0] \a.b[0] );
  reg [1:0] table_ [0:1];
  initial begin table_[0] = 1; table_[1] = 2; end
  assign \wire = {a[0], a[3:1]} >>> 1;
  assign \a.b[0] = table_[a[0]];
endmodule

module driver(input on, input d, inout pad, output seen);
  assign pad = on ? d : !d;
  assign seen = pad;
endmodule

module pair(input clk, input rst, input [7:0] d, output [11:0] q, output [1:0] less);
  leaf a(clk, rst, d[3:0], q[5:0], less[0]);
  leaf #(.STEP(3)) b(.clk(clk), .rst(rst), .d(d[7:4]), .q(q[11:6]), .less(less[1]));
endmodule

module top(input clk, input rst, input [15:0] in, output [31:0] out);
  wire \p.d = in[0]; // the name that flattening would give to a port of p
  wire [-1:-4] _1w6 = in[15:12];
  pair p(clk, rst, in[7:0], out[11:0], out[13:12]);
  genvar i;
  for (i = 0; i < 2; i = i + 1) begin : lane
    leaf l(.clk(clk), .rst(rst), .d(in[4*i+8 +: 4]), .q(), .less(out[14+i]));
  end
  kept k(.a(in[3:0]), .\wire (out[19:16]), .\a.b[0] (out[21:20]));
  driver u(in[1], in[2], out[22], out[23]);
  assign out[31:24] = {\p.d , _1w6[-2:-3], $signed(in[4:0]) >>> in[6:5]};
endmodule
