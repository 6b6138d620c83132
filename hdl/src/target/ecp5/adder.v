// A register that loads MEANING, in one LUT a bit.
module CELL #(
  PARAMETERS
) (
  input  wire clk,
  input  wire enable,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
FURTHER_PORT
  input  wire carry,
  input  wire control,
  input  wire hold,
  output reg  [WIDTH-1:0] q
);
`ifdef SYNTHESIS
  // Each half of a CCU2C passes the carry on where its LUT gives 1, which is where the two bits
  // that it adds differ. Otherwise it starts the carry that the LUT's lowest four entries give for
  // pins A and B.
  function [15:0] lut(input integer place);
    lut = BIT_TABLE;
  endfunction
  // The truth table of the first carry, over {control, carry}.
  localparam [3:0] CARRY_IN = CARRY_TABLE;

  // nextpnr puts a cell in front of each chain, which brings in the first carry. An odd width
  // leaves half a cell over, and there that half makes the carry with no further LUT.
  localparam SPARE = WIDTH % 2;
  localparam HALVES = WIDTH + SPARE;

  wire [HALVES-1:0] pin_a = {a, carry} >> !SPARE;
  wire [HALVES-1:0] pin_b = {{WIDTH{PIN_B}}, control} >> !SPARE;
  wire [HALVES-1:0] pin_c = {b, 1'b1} >> !SPARE;
  wire [HALVES-1:0] pin_d = {PIN_D, 1'b1} >> !SPARE;
  wire [HALVES-1:0] sum;
  wire [HALVES/2:0] chain;
  assign chain[0] = SPARE ? 1'b0 : CARRY_IN[{control, carry}];

  genvar i;
  generate
    for (i = 0; i < HALVES; i = i + 2) begin : pair
      CCU2C #(
        .INIT0(i < SPARE ? {12'd0, CARRY_IN} : lut(i - SPARE)), .INIT1(lut(i + 1 - SPARE)),
        .INJECT1_0("NO"), .INJECT1_1("NO")
      ) bits (
        .CIN(chain[i/2]), .COUT(chain[i/2+1]),
        .A0(pin_a[i]), .B0(pin_b[i]), .C0(pin_c[i]), .D0(pin_d[i]), .S0(sum[i]),
        .A1(pin_a[i+1]), .B1(pin_b[i+1]), .C1(pin_c[i+1]), .D1(pin_d[i+1]), .S1(sum[i+1])
      );
    end
  endgenerate

  wire [WIDTH-1:0] result = sum[HALVES-1:SPARE];
`else
  // The same sum, in a form that simulators run quickly.
  wire [WIDTH-1:0] carry_word = carry ? 1 : 0;
  wire unused = &{1'b0, control, carry_word};
  wire [WIDTH-1:0] result = FORMULA;
`endif

  LOADING
endmodule
