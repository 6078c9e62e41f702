// A small 16-bit processor, which the benchmark copies many times.
module alu(input [2:0] op, input [15:0] a, b, output reg [15:0] y, output reg carry);
  always @* begin
    carry = 0;
    case (op)
      0: {carry, y} = a + b;
      1: {carry, y} = a - b;
      2: y = a & b;
      3: y = a | b;
      4: y = a ^ b;
      5: y = a << b[3:0];
      6: y = a >> b[3:0];
      default: y = b;
    endcase
  end
endmodule

module registers(input clk, write, input [2:0] to, from, input [15:0] data, output [15:0] a, b);
  reg [15:0] file [0:7];
  always @(posedge clk) if (write) file[to] <= data;
  assign a = file[to];
  assign b = file[from];
endmodule

module core(input clk, resetn, ready, input [15:0] rdata, output reg [15:0] address, wdata, output reg valid, store);
  localparam FETCH = 0, DECODE = 1, EXECUTE = 2, MEMORY = 3;
  reg [1:0] state;
  reg [15:0] pc, instruction, result;
  reg zero, carried, write;

  wire [15:0] a, b, y;
  wire carry;
  wire [15:0] operand = instruction[12] ? {{10{instruction[5]}}, instruction[5:0]} : b;
  registers registers(clk, write, instruction[8:6], instruction[2:0], result, a, b);
  alu alu(instruction[11:9], a, operand, y, carry);

  always @(posedge clk or negedge resetn)
    if (!resetn) begin
      {state, pc, valid, store, write} <= 0;
    end else begin
      write <= 0;
      case (state)
        FETCH: {valid, store, state} <= {2'b10, 2'd1};
        DECODE: if (ready) {valid, pc, state} <= {1'b0, pc + 16'd1, 2'd2};
        EXECUTE: begin
          state <= FETCH;
          casez (instruction[15:13])
            3'b000: write <= 1;
            3'b01?: {valid, store, state} <= {1'b1, instruction[13], 2'd3};
            3'b100: pc <= operand;
            3'b101: if (zero) pc <= pc + operand;
            3'b110: if (carried) pc <= pc + operand;
          endcase
        end
        MEMORY: if (ready) {valid, write, state} <= {1'b0, !store, 2'd0};
      endcase
    end

  always @(posedge clk)
    case (state)
      FETCH: address <= pc;
      DECODE: instruction <= rdata;
      EXECUTE: {address, wdata, result, zero, carried} <= {operand, a, y, y == 0, carry};
      MEMORY: result <= rdata;
    endcase
endmodule
