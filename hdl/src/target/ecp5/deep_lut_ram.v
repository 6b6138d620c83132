// 64 or 128 words in LUT RAM, read without a clock. Left to itself, Yosys chooses among the rows of
// cells in several levels of logic, which would limit the clock.
module CELL #(
  parameter ADDRESS_BITS = 6,
  parameter WIDTH = 1
) (
  input  wire clk,
  input  wire enable,
  input  wire write,
  input  wire [ADDRESS_BITS-1:0] write_address,
  input  wire [WIDTH-1:0] write_data,
  input  wire [ADDRESS_BITS-1:0] read_address,
  output wire [WIDTH-1:0] read_data
);
`ifdef SYNTHESIS
  // The truth table of C ? B : A.
  localparam [15:0] CHOICE = 16'hcaca;

  // A cell holds 16 words of four bits.
  localparam ROWS = 1 << ADDRESS_BITS - 4;
  localparam PADDED = (WIDTH + 3) / 4 * 4;

  wire [PADDED-1:0] padded = write_data;
  wire [ROWS*PADDED-1:0] found;
  genvar i, at;
  generate
    for (i = 0; i < ROWS; i = i + 1) begin : rows
      for (at = 0; at < PADDED; at = at + 4) begin : cells
        TRELLIS_DPR16X4 words (
          .WCK(clk), .WRE(enable && write && write_address[ADDRESS_BITS-1:4] == i),
          .WAD(write_address[3:0]), .DI(padded[at +: 4]),
          .RAD(read_address[3:0]), .DO(found[i*PADDED+at +: 4])
        );
      end
    end
    for (i = 0; i < WIDTH; i = i + 1) begin : bits
      wire [ROWS/2-1:0] of_two;
      wire [ROWS/4-1:0] of_four;
      for (at = 0; at < ROWS / 2; at = at + 1) begin : twos
        LUT4 #(.INIT(CHOICE)) choice (
          .A(found[2*at*PADDED+i]), .B(found[(2*at+1)*PADDED+i]), .C(read_address[4]), .D(1'b0),
          .Z(of_two[at])
        );
      end
      for (at = 0; at < ROWS / 4; at = at + 1) begin : fours
        PFUMX choice (
          .BLUT(of_two[2*at]), .ALUT(of_two[2*at+1]), .C0(read_address[5]), .Z(of_four[at])
        );
      end
      if (ROWS == 4) begin : four
        assign read_data[i] = of_four;
      end else begin : eight
        L6MUX21 choice (.D0(of_four[0]), .D1(of_four[1]), .SD(read_address[6]), .Z(read_data[i]));
      end
    end
  endgenerate
`else
  reg [WIDTH-1:0] words [0:(1<<ADDRESS_BITS)-1];

  always @(posedge clk) if (enable && write) words[write_address] <= write_data;

  assign read_data = words[read_address];
`endif
endmodule
