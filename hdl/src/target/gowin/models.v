// Simulation models of the Gowin cells that pipefft instantiates. Do not synthesise this file:
// synthesis tools know these cells. A mode or pin that is not modelled stops the simulator.

// The cells' names are the vendor's, so they cannot match this file's.
/* verilator lint_off DECLFILENAME */

`ifndef PIPEFFT_GOWIN_MODELS
`define PIPEFFT_GOWIN_MODELS

// An 18 x 18 multiplier with optional registers on its operands and on its product.
module MULT18X18 (
  input wire [17:0] A, B,
  input wire ASIGN, BSIGN, ASEL, BSEL, CE, CLK, RESET,
  // These shift operands from one multiplier to the next.
  /* verilator lint_off UNUSED */
  input wire [17:0] SIA, SIB,
  /* verilator lint_on UNUSED */
  output wire [17:0] SOA, SOB,
  output wire [35:0] DOUT
);
  parameter [0:0] AREG = 0, BREG = 0, OUT_REG = 0, PIPE_REG = 0, ASIGN_REG = 0, BSIGN_REG = 0;
  // These concern only the shifted operands and the reset.
  /* verilator lint_off UNUSED */
  parameter SOA_REG = 0, MULT_RESET_MODE = "SYNC";
  /* verilator lint_on UNUSED */

  generate
    if (PIPE_REG || ASIGN_REG || BSIGN_REG) begin : unsupported
      this_mode_of_MULT18X18_is_not_modelled stop ();
    end
  endgenerate

  reg [17:0] held_a, held_b;
  reg [35:0] held_product;
  wire [17:0] a = AREG ? held_a : A, b = BREG ? held_b : B;
  wire signed [35:0] product = $signed({ASIGN & a[17], a}) * $signed({BSIGN & b[17], b});

  always @(posedge CLK) if (CE) {held_a, held_b, held_product} <= {A, B, product};

  assign DOUT = OUT_REG ? held_product : product;
  assign {SOA, SOB} = 36'bx;

  wire unsupported_pin = |{ASEL, BSEL, RESET} === 1'b1;
  always @(posedge unsupported_pin) begin
    $display("ERROR: %m: ASEL, BSEL and RESET of MULT18X18 are not modelled");
    $finish;
  end
endmodule

// A memory of 9, 18 or 36 bits a word, which port A writes and port B reads. Each takes its address
// from the top of its bus. In the two wider modes, the lowest bits of ADA enable the 9-bit bytes.
//
// Both ports must share a clock. A word that is read while it is written is X.
module SDPX9B (
  input wire CLKA, CEA, RESETA, CLKB, CEB, RESETB,
  input wire [2:0] BLKSELA, BLKSELB,
  // OCE is for the output register, and each mode leaves some of the other pins unread.
  /* verilator lint_off UNUSED */
  input wire OCE,
  input wire [13:0] ADA, ADB,
  input wire [35:0] DI,
  /* verilator lint_on UNUSED */
  output reg [35:0] DO
);
  parameter integer BIT_WIDTH_0 = 36, BIT_WIDTH_1 = 36;
  parameter [0:0] READ_MODE = 0;
  parameter [2:0] BLK_SEL_0 = 0, BLK_SEL_1 = 0;
  /* verilator lint_off UNUSED */
  parameter RESET_MODE = "SYNC";
  /* verilator lint_on UNUSED */
  parameter [287:0]
    INIT_RAM_00 = 0, INIT_RAM_01 = 0, INIT_RAM_02 = 0, INIT_RAM_03 = 0,
    INIT_RAM_04 = 0, INIT_RAM_05 = 0, INIT_RAM_06 = 0, INIT_RAM_07 = 0,
    INIT_RAM_08 = 0, INIT_RAM_09 = 0, INIT_RAM_0A = 0, INIT_RAM_0B = 0,
    INIT_RAM_0C = 0, INIT_RAM_0D = 0, INIT_RAM_0E = 0, INIT_RAM_0F = 0,
    INIT_RAM_10 = 0, INIT_RAM_11 = 0, INIT_RAM_12 = 0, INIT_RAM_13 = 0,
    INIT_RAM_14 = 0, INIT_RAM_15 = 0, INIT_RAM_16 = 0, INIT_RAM_17 = 0,
    INIT_RAM_18 = 0, INIT_RAM_19 = 0, INIT_RAM_1A = 0, INIT_RAM_1B = 0,
    INIT_RAM_1C = 0, INIT_RAM_1D = 0, INIT_RAM_1E = 0, INIT_RAM_1F = 0,
    INIT_RAM_20 = 0, INIT_RAM_21 = 0, INIT_RAM_22 = 0, INIT_RAM_23 = 0,
    INIT_RAM_24 = 0, INIT_RAM_25 = 0, INIT_RAM_26 = 0, INIT_RAM_27 = 0,
    INIT_RAM_28 = 0, INIT_RAM_29 = 0, INIT_RAM_2A = 0, INIT_RAM_2B = 0,
    INIT_RAM_2C = 0, INIT_RAM_2D = 0, INIT_RAM_2E = 0, INIT_RAM_2F = 0,
    INIT_RAM_30 = 0, INIT_RAM_31 = 0, INIT_RAM_32 = 0, INIT_RAM_33 = 0,
    INIT_RAM_34 = 0, INIT_RAM_35 = 0, INIT_RAM_36 = 0, INIT_RAM_37 = 0,
    INIT_RAM_38 = 0, INIT_RAM_39 = 0, INIT_RAM_3A = 0, INIT_RAM_3B = 0,
    INIT_RAM_3C = 0, INIT_RAM_3D = 0, INIT_RAM_3E = 0, INIT_RAM_3F = 0;

  localparam WIDTH = BIT_WIDTH_0, DEPTH = 64 * 288 / WIDTH, FIRST_PIN = 14 - $clog2(DEPTH);

  generate
    if (WIDTH != 9 && WIDTH != 18 && WIDTH != 36 || BIT_WIDTH_1 != WIDTH || READ_MODE)
    begin : unsupported
      this_mode_of_SDPX9B_is_not_modelled stop ();
    end
  endgenerate

  reg [WIDTH-1:0] words [0:DEPTH-1];

  // A one leads, since Verilator 5.006 writes past the end of a wide constant that starts with zeros.
  reg [64*288:0] contents;
  integer at;
  initial begin
    contents = {1'b1,
      INIT_RAM_3F, INIT_RAM_3E, INIT_RAM_3D, INIT_RAM_3C, INIT_RAM_3B, INIT_RAM_3A, INIT_RAM_39,
      INIT_RAM_38, INIT_RAM_37, INIT_RAM_36, INIT_RAM_35, INIT_RAM_34, INIT_RAM_33, INIT_RAM_32,
      INIT_RAM_31, INIT_RAM_30, INIT_RAM_2F, INIT_RAM_2E, INIT_RAM_2D, INIT_RAM_2C, INIT_RAM_2B,
      INIT_RAM_2A, INIT_RAM_29, INIT_RAM_28, INIT_RAM_27, INIT_RAM_26, INIT_RAM_25, INIT_RAM_24,
      INIT_RAM_23, INIT_RAM_22, INIT_RAM_21, INIT_RAM_20, INIT_RAM_1F, INIT_RAM_1E, INIT_RAM_1D,
      INIT_RAM_1C, INIT_RAM_1B, INIT_RAM_1A, INIT_RAM_19, INIT_RAM_18, INIT_RAM_17, INIT_RAM_16,
      INIT_RAM_15, INIT_RAM_14, INIT_RAM_13, INIT_RAM_12, INIT_RAM_11, INIT_RAM_10, INIT_RAM_0F,
      INIT_RAM_0E, INIT_RAM_0D, INIT_RAM_0C, INIT_RAM_0B, INIT_RAM_0A, INIT_RAM_09, INIT_RAM_08,
      INIT_RAM_07, INIT_RAM_06, INIT_RAM_05, INIT_RAM_04, INIT_RAM_03, INIT_RAM_02, INIT_RAM_01,
      INIT_RAM_00};
    for (at = 0; at < DEPTH; at = at + 1) words[at] = contents[WIDTH*at +: WIDTH];
    DO = 0;
  end

  wire [13-FIRST_PIN:0] written = ADA[13:FIRST_PIN], read = ADB[13:FIRST_PIN];
  wire writes = CEA && BLKSELA == BLK_SEL_0;
  /* verilator lint_off UNUSED */
  wire [35:0] bytes = {{9{ADA[3]}}, {9{ADA[2]}}, {9{ADA[1]}}, {9{ADA[0] || WIDTH == 9}}};
  /* verilator lint_on UNUSED */
  wire [WIDTH-1:0] mask = bytes[WIDTH-1:0];

  always @(posedge CLKA) if (writes) words[written] <= words[written] & ~mask | DI[WIDTH-1:0] & mask;

  always @(posedge CLKB)
    if (CEB && BLKSELB == BLK_SEL_1)
      DO[WIDTH-1:0] <= writes && read == written ? {WIDTH{1'bx}} : words[read];

  wire unsupported_pin = |{RESETA, RESETB} === 1'b1;
  always @(posedge unsupported_pin) begin
    $display("ERROR: %m: the resets of SDPX9B are not modelled");
    $finish;
  end
endmodule

`endif
/* verilator lint_on DECLFILENAME */
