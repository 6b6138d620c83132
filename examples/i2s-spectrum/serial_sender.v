// Sends bytes at a twelfth of the clock, with 8 data bits, no parity and one stop bit.
module serial_sender (
  input  wire clk,
  input  wire [7:0] data,
  input  wire valid,
  output wire is_taken,
  output reg tx = 1
);
  localparam [3:0] CLOCKS_PER_BIT = 12;

  reg [3:0] clocks = 0;
  wire ends_bit = clocks == CLOCKS_PER_BIT - 1;

  // The bits that are still to go. The stop bit is the highest, so none is left once it is on the line.
  reg [8:0] bits = 0;
  assign is_taken = ends_bit && bits == 0 && valid;

  always @(posedge clk) begin
    clocks <= ends_bit ? 4'd0 : clocks + 1'b1;
    if (is_taken) {bits, tx} <= {1'b1, data, 1'b0};
    else if (ends_bit && bits != 0) {bits, tx} <= {1'b0, bits};
  end
endmodule
