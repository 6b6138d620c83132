// Simulation models of the Lattice iCE40 cells that pipefft instantiates. Do not synthesise this
// file: synthesis tools know the cells. A mode or pin that is not modelled stops the simulator.

// The cells' names are the vendor's, so they cannot match this file's.
/* verilator lint_off DECLFILENAME */

`ifndef PIPEFFT_ICE40_MODELS
`define PIPEFFT_ICE40_MODELS

// The DSP cell as a 16 x 16 multiplier, with optional registers on the operands, on the four
// 8 x 8 partial products and on their sum. The two accumulators are not modelled.
module SB_MAC16 (
  input wire [15:0] A, B,
  input wire AHOLD, BHOLD, IRSTTOP, IRSTBOT,
  input wire CLK, CE,
  // These reach only the accumulators.
  /* verilator lint_off UNUSED */
  input wire [15:0] C, D,
  input wire CHOLD, DHOLD, ORSTTOP, ORSTBOT, OLOADTOP, OLOADBOT, ADDSUBTOP, ADDSUBBOT,
  input wire OHOLDTOP, OHOLDBOT, CI, ACCUMCI, SIGNEXTIN,
  /* verilator lint_on UNUSED */
  output wire [31:0] O,
  output wire CO, ACCUMCO, SIGNEXTOUT
);
  parameter [0:0] A_SIGNED = 0, B_SIGNED = 0, A_REG = 0, B_REG = 0;
  parameter [0:0] TOP_8x8_MULT_REG = 0, BOT_8x8_MULT_REG = 0;
  parameter [0:0] PIPELINE_16x16_MULT_REG1 = 0, PIPELINE_16x16_MULT_REG2 = 0;
  parameter [0:0] NEG_TRIGGER = 0, MODE_8x8 = 0;
  parameter [1:0] TOPOUTPUT_SELECT = 0, BOTOUTPUT_SELECT = 0;
  // These set up only the accumulators.
  /* verilator lint_off UNUSED */
  parameter [0:0] C_REG = 0, D_REG = 0, TOPADDSUB_UPPERINPUT = 0, BOTADDSUB_UPPERINPUT = 0;
  parameter [1:0] TOPADDSUB_LOWERINPUT = 0, BOTADDSUB_LOWERINPUT = 0;
  parameter [1:0] TOPADDSUB_CARRYSELECT = 0, BOTADDSUB_CARRYSELECT = 0;
  /* verilator lint_on UNUSED */

  // The partial products must be equally late, or their sum mixes two products.
  localparam MODELLED = TOPOUTPUT_SELECT == 3 && BOTOUTPUT_SELECT == 3 && !MODE_8x8 && !NEG_TRIGGER
    && TOP_8x8_MULT_REG == PIPELINE_16x16_MULT_REG1 && BOT_8x8_MULT_REG == PIPELINE_16x16_MULT_REG1;

  generate
    if (!MODELLED) begin : unsupported
      this_mode_of_SB_MAC16_is_not_modelled stop ();
    end
  endgenerate

  reg [15:0] held_a, held_b;
  reg [31:0] held_partials, held_sum;
  wire [15:0] a = A_REG ? held_a : A;
  wire [15:0] b = B_REG ? held_b : B;
  wire signed [31:0] product = $signed({A_SIGNED & a[15], a}) * $signed({B_SIGNED & b[15], b});
  wire [31:0] sum = PIPELINE_16x16_MULT_REG1 ? held_partials : product;

  always @(posedge CLK)
    if (CE) begin
      held_a <= A;
      held_b <= B;
      held_partials <= product;
      held_sum <= sum;
    end

  assign O = PIPELINE_16x16_MULT_REG2 ? held_sum : sum;
  assign {CO, ACCUMCO, SIGNEXTOUT} = 3'bx;

  wire unsupported_pin = |{AHOLD, BHOLD, IRSTTOP, IRSTBOT} === 1'b1;
  always @(posedge unsupported_pin) begin
    $display("ERROR: %m: AHOLD, BHOLD, IRSTTOP and IRSTBOT of SB_MAC16 are not modelled");
    $finish;
  end
endmodule

// The single-port RAM, always awake. It has no contents at power-up, and no output after a write.
module SB_SPRAM256KA (
  input wire [13:0] ADDRESS,
  input wire [15:0] DATAIN,
  input wire [3:0] MASKWREN,
  input wire WREN, CHIPSELECT, CLOCK, STANDBY, SLEEP, POWEROFF,
  output reg [15:0] DATAOUT
);
  reg [15:0] words [0:16383];

  always @(posedge CLOCK) if (CHIPSELECT) begin
    if (WREN) words[ADDRESS] <= DATAIN;
    DATAOUT <= WREN ? 16'bx : words[ADDRESS];
    if ({MASKWREN, STANDBY, SLEEP, POWEROFF} !== 7'b1111_001) begin
      $display("ERROR: %m: MASKWREN and the power modes of SB_SPRAM256KA are not modelled");
      $finish;
    end
  end
endmodule

`endif
/* verilator lint_on DECLFILENAME */
