// A register that loads MEANING, in one LUT a bit.
module CELL #(
  parameter WIDTH = 1
) (
  input  wire clk,
  input  wire enable,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  input  wire carry,
  input  wire control,
  input  wire hold,
  output reg  [WIDTH-1:0] q
);
`ifdef SYNTHESIS
  // The chain adds a and b, each inverted or dropped as these say: bit 0 without `control`, and
  // bit 1 with it. CARRY_IN is the truth table of its first carry, over {control, carry}.
  MASKS

  // Each half of a CCU2C passes the carry on where its LUT gives 1, and otherwise starts the
  // carry that the LUT's lowest four entries give for pins A and B. Pin D is high, which keeps
  // the two apart.
  localparam [3:0] FIRST = 4'b1010 ^ {{2{FLIP_A[1]}}, {2{FLIP_A[0]}}};
  localparam [3:0] KEEP = {{2{KEEP_B[1]}}, {2{KEEP_B[0]}}};
  localparam [3:0] FLIP = {{2{FLIP_B[1]}}, {2{FLIP_B[0]}}};
  localparam [15:0] BIT = {FIRST ^ (~FLIP & KEEP), FIRST ^ (FLIP & KEEP), FIRST, FIRST};
  localparam CONTROLLED = ^FLIP_A || ^FLIP_B || ^KEEP_B;

  // nextpnr puts a cell in front of each chain, which brings in the first carry. An odd width
  // leaves half a cell over, and there that half makes the carry with no further LUT.
  localparam SPARE = WIDTH % 2;
  localparam HALVES = WIDTH + SPARE;

  wire mode = CONTROLLED ? control : 1'b1;
  wire [HALVES-1:0] pin_a = {a, carry} >> !SPARE;
  wire [HALVES-1:0] pin_c = {b, 1'b1} >> !SPARE;
  wire [HALVES-1:0] sum;
  wire [HALVES/2:0] chain;
  assign chain[0] = SPARE ? 1'b0 : CARRY_IN[{mode, carry}];

  genvar i;
  generate
    for (i = 0; i < HALVES; i = i + 2) begin : pair
      CCU2C #(
        .INIT0(i < SPARE ? {12'd0, CARRY_IN} : BIT), .INIT1(BIT), .INJECT1_0("NO"), .INJECT1_1("NO")
      ) bits (
        .CIN(chain[i/2]),
        .A0(pin_a[i]), .B0(mode), .C0(pin_c[i]), .D0(1'b1), .S0(sum[i]),
        .A1(pin_a[i+1]), .B1(mode), .C1(pin_c[i+1]), .D1(1'b1), .S1(sum[i+1]), .COUT(chain[i/2+1])
      );
    end
  endgenerate

  always @(posedge clk) if (enable && !hold) q <= sum[HALVES-1:SPARE];
`else
  // The same sum, in a form that simulators run quickly.
  wire [WIDTH-1:0] carry_word = carry ? 1 : 0;
  wire unused = &{1'b0, control, carry_word};

  always @(posedge clk) if (enable && !hold) q <= FORMULA;
`endif
endmodule
