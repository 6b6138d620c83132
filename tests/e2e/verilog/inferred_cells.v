// Plain Verilog from which Yosys infers multipliers, and block RAMs in every width that they have.

// A memory that fills one block RAM and starts with known contents. It is never read and written
// at one address at once, so it needs no logic around the cell.
module memory #(parameter WIDTH = 1, ADDRESS_BITS = 14) (
  input wire clk, write, read,
  input wire [13:0] write_address, read_address,
  input wire [35:0] data,
  output reg [WIDTH-1:0] word
);
  (* no_rw_check *) reg [WIDTH-1:0] words [0:(1 << ADDRESS_BITS) - 1];
  integer at;
  // Yosys unrolls this loop slowly, so only some 256 words are filled.
  initial for (at = 0; at < 1 << ADDRESS_BITS; at = at + (1 << ADDRESS_BITS - 8) + 1)
    words[at] = (at * 64'h9e3779b97f4a7c15) >> 20;
  always @(posedge clk) begin
    if (write) words[write_address[ADDRESS_BITS-1:0]] <= data[WIDTH-1:0];
    if (read) word <= words[read_address[ADDRESS_BITS-1:0]];
  end
endmodule

module inferred (
  input wire clk, write, read,
  input wire [13:0] write_address, read_address,
  input wire [35:0] data,
  output wire [141:0] results
);
  assign results[35:0] = data[35:18] * data[17:0];
  assign results[71:36] = $signed(data[35:18]) * $signed(data[17:0]);
  memory #(1, 14) bits1 (clk, write, read, write_address, read_address, data, results[72]);
  memory #(2, 13) bits2 (clk, write, read, write_address, read_address, data, results[74:73]);
  memory #(4, 12) bits4 (clk, write, read, write_address, read_address, data, results[78:75]);
  memory #(9, 11) bits9 (clk, write, read, write_address, read_address, data, results[87:79]);
  memory #(18, 10) bits18 (clk, write, read, write_address, read_address, data, results[105:88]);
  memory #(36, 9) bits36 (clk, write, read, write_address, read_address, data, results[141:106]);
endmodule
