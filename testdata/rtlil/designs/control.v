// Priority, don't-cares, parallel and full cases, partial assignments and loops.
module top(input clk, input rst, input [15:0] in, output [31:0] out);
  reg [3:0] first, ones, picked;
  reg [2:0] state = 3'd5;
  reg [7:0] shifted;
  reg [1:0] hot, every;
  integer i;

  always @* casez (in[7:0])
    8'b1???????: first = 8;
    8'b?1????0?, 8'b??11????: first = 7;
    8'b????1??1: first = in[11:8];
    8'b11??????: first = 15;
    default: first = 0;
  endcase

  always @* begin
    ones = 0;
    for (i = 0; i < 8; i = i + 1) if (in[i]) ones = ones + 1;
    picked = ones;
    if (in[8]) picked[2:1] = in[1:0];
    if (in[9]) {picked[0], picked[3]} = picked[2:1];
  end

  always @* begin
    (* parallel_case, full_case *) case (1'b1)
      in[1:0] == 0: hot = 1;
      in[1:0] == 1: hot = in[3:2];
      in[1]: hot = 2;
    endcase
    case (in[5:4]) 0: every = 3; 1: every = 2; 2: every = hot; 3: every = 0; endcase
  end

  always @(posedge clk)
    if (rst) shifted <= 0;
    else case (state)
      0: state <= in[0] ? 1 : 2;
      1, 2: begin state <= state + 2; shifted[in[2:0]] <= in[3]; end
      3: if (in[4]) shifted <= {shifted[6:0], in[5]}; else state <= 5;
      default: state <= in[7:6];
    endcase

  assign out = {first, ones, picked, state, shifted, hot, every, 5'b0};
endmodule
