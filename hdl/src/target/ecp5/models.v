// Simulation models of the Lattice ECP5 cells that pipefft instantiates. Do not synthesise this
// file: synthesis tools know these cells. A mode or pin that is not modelled stops the simulator.

// The cells' names are the vendor's, so they cannot match this file's.
/* verilator lint_off DECLFILENAME */

`ifndef PIPEFFT_ECP5_MODELS
`define PIPEFFT_ECP5_MODELS

// An 18 x 18 multiplier with optional input, pipeline and output registers, all on CLK0 and CE0.
module MULT18X18D (
  // Which of these are read depends on the parameters. C feeds only the neighbouring ALU.
  /* verilator lint_off UNUSED */
  input wire CLK0, CE0, CE1, CE2, CE3,
  input wire C17, C16, C15, C14, C13, C12, C11, C10, C9, C8, C7, C6, C5, C4, C3, C2, C1, C0,
  /* verilator lint_on UNUSED */
  input wire RST0, RST1, RST2, RST3, SIGNEDA, SIGNEDB, SOURCEA, SOURCEB,
  input wire A17, A16, A15, A14, A13, A12, A11, A10, A9, A8, A7, A6, A5, A4, A3, A2, A1, A0,
  input wire B17, B16, B15, B14, B13, B12, B11, B10, B9, B8, B7, B6, B5, B4, B3, B2, B1, B0,
  output wire P35, P34, P33, P32, P31, P30, P29, P28, P27, P26, P25, P24, P23, P22, P21, P20, P19,
    P18, P17, P16, P15, P14, P13, P12, P11, P10, P9, P8, P7, P6, P5, P4, P3, P2, P1, P0
);
  parameter REG_INPUTA_CLK = "NONE", REG_INPUTA_CE = "CE0", REG_INPUTA_RST = "RST0";
  parameter REG_INPUTB_CLK = "NONE", REG_INPUTB_CE = "CE0", REG_INPUTB_RST = "RST0";
  parameter REG_PIPELINE_CLK = "NONE", REG_PIPELINE_CE = "CE0", REG_PIPELINE_RST = "RST0";
  parameter REG_OUTPUT_CLK = "NONE", REG_OUTPUT_CE = "CE0", REG_OUTPUT_RST = "RST0";
  // These concern only resets, which are not modelled.
  /* verilator lint_off UNUSED */
  parameter GSR = "ENABLED", RESETMODE = "SYNC";
  /* verilator lint_on UNUSED */

  localparam INPUT_REGISTERS = REG_INPUTA_CLK == "CLK0";
  localparam MODELLED = REG_INPUTB_CLK == REG_INPUTA_CLK
    && (REG_INPUTA_CLK == "NONE" || REG_INPUTA_CLK == "CLK0")
    && (REG_PIPELINE_CLK == "NONE" || REG_PIPELINE_CLK == "CLK0")
    && (REG_OUTPUT_CLK == "NONE" || REG_OUTPUT_CLK == "CLK0")
    && {REG_INPUTA_CE, REG_INPUTB_CE, REG_PIPELINE_CE, REG_OUTPUT_CE} == {4{"CE0"}}
    && {REG_INPUTA_RST, REG_INPUTB_RST, REG_PIPELINE_RST, REG_OUTPUT_RST} == {4{"RST0"}};

  reg signed [18:0] a, b;
  wire signed [35:0] product = a * b;
  wire [35:0] middle, result;

  // The operands are gathered inside a process, which Icarus runs far faster than a net of pins.
  `define PIPEFFT_OPERANDS(becomes) begin \
    a becomes {SIGNEDA & A17, A17, A16, A15, A14, A13, A12, A11, A10, A9, \
      A8, A7, A6, A5, A4, A3, A2, A1, A0}; \
    b becomes {SIGNEDB & B17, B17, B16, B15, B14, B13, B12, B11, B10, B9, \
      B8, B7, B6, B5, B4, B3, B2, B1, B0}; \
  end

  generate
    if (!MODELLED) begin : unsupported
      this_mode_of_MULT18X18D_is_not_modelled stop ();
    end
    if (INPUT_REGISTERS) begin : input_registers
      always @(posedge CLK0) if (CE0) `PIPEFFT_OPERANDS(<=)
    end else begin : no_input_registers
      always @* `PIPEFFT_OPERANDS(=)
    end
    if (REG_PIPELINE_CLK == "CLK0") begin : pipeline_register
      reg [35:0] held;
      always @(posedge CLK0) if (CE0) held <= product;
      assign middle = held;
    end else begin : no_pipeline_register
      assign middle = product;
    end
    if (REG_OUTPUT_CLK == "CLK0") begin : output_register
      reg [35:0] held;
      always @(posedge CLK0) if (CE0) held <= middle;
      assign result = held;
    end else begin : no_output_register
      assign result = middle;
    end
  endgenerate
  `undef PIPEFFT_OPERANDS

  assign {P35, P34, P33, P32, P31, P30, P29, P28, P27, P26, P25, P24, P23, P22, P21, P20, P19, P18,
    P17, P16, P15, P14, P13, P12, P11, P10, P9, P8, P7, P6, P5, P4, P3, P2, P1, P0} = result;

  wire unsupported_pin = |{RST0, RST1, RST2, RST3, SOURCEA, SOURCEB} === 1'b1;
  always @(posedge unsupported_pin) begin
    $display("ERROR: %m: the resets, SOURCEA and SOURCEB of MULT18X18D are not modelled");
    $finish;
  end
endmodule

// A dual-port memory of 1024 rows of 18 bits. A port is 1, 2, 4, 9 or 18 bits wide and takes its
// address from the top of AD; at 18 bits, AD1 and AD0 enable the two 9-bit bytes of a write.
// With DATA_WIDTH_A = 36, port A writes {DIB, DIA} under ADA3 to ADA0 and port B only reads;
// with DATA_WIDTH_B = 36, it reads into {DOB, DOA}.
//
// Both ports must share a clock. Bits that one port reads while the other writes them are X.
module DP16KD (
  // The 36-bit modes and the narrow ones each leave some of these pins unread.
  /* verilator lint_off UNUSED */
  input wire CLKA, CEA, OCEA, WEA, RSTA, CSA2, CSA1, CSA0,
  input wire ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1, ADA0,
  input wire DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9, DIA8, DIA7, DIA6, DIA5,
    DIA4, DIA3, DIA2, DIA1, DIA0,
  output wire DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9, DOA8, DOA7, DOA6, DOA5,
    DOA4, DOA3, DOA2, DOA1, DOA0,
  input wire CLKB, CEB, OCEB, WEB, RSTB, CSB2, CSB1, CSB0,
  input wire ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1, ADB0,
  input wire DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9, DIB8, DIB7, DIB6, DIB5,
    DIB4, DIB3, DIB2, DIB1, DIB0,
  output wire DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9, DOB8, DOB7, DOB6, DOB5,
    DOB4, DOB3, DOB2, DOB1, DOB0
  /* verilator lint_on UNUSED */
);
  parameter integer DATA_WIDTH_A = 18, DATA_WIDTH_B = 18;
  parameter [127:0] REGMODE_A = "NOREG", REGMODE_B = "NOREG";
  parameter [127:0] WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL";
  parameter [127:0] CLKAMUX = "CLKA", CLKBMUX = "CLKB", RESETMODE = "SYNC";
  parameter [39:0] CSDECODE_A = "0b000", CSDECODE_B = "0b000";
  // These concern only asynchronous resets, which are not modelled.
  /* verilator lint_off UNUSED */
  parameter GSR = "ENABLED", ASYNC_RESET_RELEASE = "SYNC";
  /* verilator lint_on UNUSED */
  // Each holds 16 rows, 20 bits apart.
  parameter [319:0] INITVAL_00 = 0, INITVAL_01 = 0, INITVAL_02 = 0, INITVAL_03 = 0, INITVAL_04 = 0,
    INITVAL_05 = 0, INITVAL_06 = 0, INITVAL_07 = 0, INITVAL_08 = 0, INITVAL_09 = 0, INITVAL_0A = 0,
    INITVAL_0B = 0, INITVAL_0C = 0, INITVAL_0D = 0, INITVAL_0E = 0, INITVAL_0F = 0, INITVAL_10 = 0,
    INITVAL_11 = 0, INITVAL_12 = 0, INITVAL_13 = 0, INITVAL_14 = 0, INITVAL_15 = 0, INITVAL_16 = 0,
    INITVAL_17 = 0, INITVAL_18 = 0, INITVAL_19 = 0, INITVAL_1A = 0, INITVAL_1B = 0, INITVAL_1C = 0,
    INITVAL_1D = 0, INITVAL_1E = 0, INITVAL_1F = 0, INITVAL_20 = 0, INITVAL_21 = 0, INITVAL_22 = 0,
    INITVAL_23 = 0, INITVAL_24 = 0, INITVAL_25 = 0, INITVAL_26 = 0, INITVAL_27 = 0, INITVAL_28 = 0,
    INITVAL_29 = 0, INITVAL_2A = 0, INITVAL_2B = 0, INITVAL_2C = 0, INITVAL_2D = 0, INITVAL_2E = 0,
    INITVAL_2F = 0, INITVAL_30 = 0, INITVAL_31 = 0, INITVAL_32 = 0, INITVAL_33 = 0, INITVAL_34 = 0,
    INITVAL_35 = 0, INITVAL_36 = 0, INITVAL_37 = 0, INITVAL_38 = 0, INITVAL_39 = 0, INITVAL_3A = 0,
    INITVAL_3B = 0, INITVAL_3C = 0, INITVAL_3D = 0, INITVAL_3E = 0, INITVAL_3F = 0;

  localparam WIDE_WRITE = DATA_WIDTH_A == 36, WIDE_READ = DATA_WIDTH_B == 36;
  localparam REGISTER_A = REGMODE_A == "OUTREG", REGISTER_B = REGMODE_B == "OUTREG";
  // The low bit of the characters "0" and "1" is their value.
  localparam [2:0] SELECT_A = {CSDECODE_A[16], CSDECODE_A[8], CSDECODE_A[0]};
  localparam [2:0] SELECT_B = {CSDECODE_B[16], CSDECODE_B[8], CSDECODE_B[0]};

  function port_is_modelled(input integer width, input [127:0] register, input [127:0] write);
    port_is_modelled =
      (width == 1 || width == 2 || width == 4 || width == 9 || width == 18 || width == 36)
      && (register == "NOREG" || register == "OUTREG")
      && (write == "NORMAL" || write == "WRITETHROUGH" || write == "READBEFOREWRITE");
  endfunction

  generate
    if (!port_is_modelled(DATA_WIDTH_A, REGMODE_A, WRITEMODE_A)
        || !port_is_modelled(DATA_WIDTH_B, REGMODE_B, WRITEMODE_B) || WIDE_READ && !WIDE_WRITE
        || CLKAMUX != "CLKA" || CLKBMUX != "CLKB") begin : unsupported
      this_mode_of_DP16KD_is_not_modelled stop ();
    end
  endgenerate

  // Each port is a process of its own, as its clock is a pin of its own.
  /* verilator lint_off MULTIDRIVEN */
  reg [17:0] rows [0:1023];
  /* verilator lint_on MULTIDRIVEN */

  // A one leads, since Verilator 5.006 writes past the end of a wide constant that starts with zeros.
  reg [64*320:0] contents;
  integer row;
  initial begin
    contents = {1'b1,
      INITVAL_3F, INITVAL_3E, INITVAL_3D, INITVAL_3C, INITVAL_3B, INITVAL_3A, INITVAL_39,
      INITVAL_38, INITVAL_37, INITVAL_36, INITVAL_35, INITVAL_34, INITVAL_33, INITVAL_32,
      INITVAL_31, INITVAL_30, INITVAL_2F, INITVAL_2E, INITVAL_2D, INITVAL_2C, INITVAL_2B,
      INITVAL_2A, INITVAL_29, INITVAL_28, INITVAL_27, INITVAL_26, INITVAL_25, INITVAL_24,
      INITVAL_23, INITVAL_22, INITVAL_21, INITVAL_20, INITVAL_1F, INITVAL_1E, INITVAL_1D,
      INITVAL_1C, INITVAL_1B, INITVAL_1A, INITVAL_19, INITVAL_18, INITVAL_17, INITVAL_16,
      INITVAL_15, INITVAL_14, INITVAL_13, INITVAL_12, INITVAL_11, INITVAL_10, INITVAL_0F,
      INITVAL_0E, INITVAL_0D, INITVAL_0C, INITVAL_0B, INITVAL_0A, INITVAL_09, INITVAL_08,
      INITVAL_07, INITVAL_06, INITVAL_05, INITVAL_04, INITVAL_03, INITVAL_02, INITVAL_01,
      INITVAL_00};
    for (row = 0; row < 1024; row = row + 1) rows[row] = contents[20*row +: 18];
  end

  wire [13:0] address_a = {ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3,
    ADA2, ADA1, ADA0};
  wire [13:0] address_b = {ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3,
    ADB2, ADB1, ADB0};
  wire enable_a = CEA && {CSA2, CSA1, CSA0} == SELECT_A;
  wire enable_b = CEB && {CSB2, CSB1, CSB0} == SELECT_B;
  wire writes_a = enable_a && WEA;
  wire writes_b = enable_b && WEB && !WIDE_WRITE;

  // Where in its row a word starts. Words under 9 bits skip the ninth bit of each byte.
  localparam [2:0] ALIGN_A = DATA_WIDTH_A < 9 ? -DATA_WIDTH_A[2:0] : 3'd0;
  localparam [2:0] ALIGN_B = DATA_WIDTH_B < 9 ? -DATA_WIDTH_B[2:0] : 3'd0;
  wire [4:0] offset_a = DATA_WIDTH_A > 9 ? 0
    : 5'd9 * address_a[3] + {2'd0, address_a[2:0] & ALIGN_A};
  wire [4:0] offset_b = DATA_WIDTH_B > 9 ? 0
    : 5'd9 * address_b[3] + {2'd0, address_b[2:0] & ALIGN_B};
  localparam [17:0] WORD_A = ~(~18'd0 << DATA_WIDTH_A), WORD_B = ~(~18'd0 << DATA_WIDTH_B);

  // The row and the bits of it that each port would write. A 36-bit word also has an upper row.
  wire [9:0] row_a = {address_a[13:5], address_a[4] && !WIDE_WRITE};
  wire [9:0] row_b = {address_b[13:5], address_b[4] && !WIDE_READ};
  wire [9:0] upper_row_a = {address_a[13:5], 1'b1}, upper_row_b = {address_b[13:5], 1'b1};
  wire [17:0] mask_a = DATA_WIDTH_A > 9 ? {{9{ADA1}}, {9{ADA0}}} : WORD_A << offset_a;
  wire [17:0] mask_b = DATA_WIDTH_B > 9 ? {{9{ADB1}}, {9{ADB0}}} : WORD_B << offset_b;
  wire [17:0] upper_mask_a = {{9{ADA3}}, {9{ADA2}}};

  `define PIPEFFT_DIA {DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9, \
    DIA8, DIA7, DIA6, DIA5, DIA4, DIA3, DIA2, DIA1, DIA0}
  `define PIPEFFT_DIB {DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9, \
    DIB8, DIB7, DIB6, DIB5, DIB4, DIB3, DIB2, DIB1, DIB0}

  // A row as port A or B reads it at this edge.
  function [17:0] read_by_a(input [9:0] at);
    read_by_a = writes_b && at == row_b ? rows[at] ^ (mask_b & 18'bx) : rows[at];
  endfunction
  function [17:0] read_by_b(input [9:0] at);
    if (writes_a && at == row_a) read_by_b = rows[at] ^ (mask_a & 18'bx);
    else if (WIDE_WRITE && writes_a && at == upper_row_a)
      read_by_b = rows[at] ^ (upper_mask_a & 18'bx);
    else read_by_b = rows[at];
  endfunction

  // `low` is the half of a 36-bit read that leaves through DOA.
  reg [17:0] read_a = 0, read_b = 0, read_low = 0, held_a = 0, held_b = 0, held_low = 0;

  always @(posedge CLKA) begin
    if (writes_a) begin
      rows[row_a] <= rows[row_a] & ~mask_a | `PIPEFFT_DIA << offset_a & mask_a;
      if (WIDE_WRITE)
        rows[upper_row_a] <= rows[upper_row_a] & ~upper_mask_a | `PIPEFFT_DIB & upper_mask_a;
    end
    if (!WIDE_WRITE) begin
      if (enable_a && (!WEA || WRITEMODE_A == "READBEFOREWRITE"))
        read_a <= read_by_a(row_a) >> offset_a & WORD_A;
      else if (writes_a && WRITEMODE_A == "WRITETHROUGH")
        read_a <= (rows[row_a] & ~mask_a | `PIPEFFT_DIA << offset_a & mask_a) >> offset_a & WORD_A;
      if (OCEA) held_a <= read_a;
      if (RSTA) {read_a, held_a} <= 0;
    end
  end

  always @(posedge CLKB) begin
    if (writes_b) rows[row_b] <= rows[row_b] & ~mask_b | `PIPEFFT_DIB << offset_b & mask_b;
    if (writes_b && writes_a && row_a == row_b) begin
      $display("ERROR: %m: both ports of DP16KD write one row, which is not modelled");
      $finish;
    end
    if (WIDE_READ) begin
      if (enable_b) {read_b, read_low} <= {read_by_b(upper_row_b), read_by_b(row_b)};
      // Which enable this register obeys is not documented, so the two must agree.
      if (OCEA || OCEB) held_low <= OCEA && OCEB ? read_low : 18'bx;
    end else if (enable_b && (!writes_b || WRITEMODE_B == "READBEFOREWRITE"))
      read_b <= read_by_b(row_b) >> offset_b & WORD_B;
    else if (writes_b && WRITEMODE_B == "WRITETHROUGH")
      read_b <= (rows[row_b] & ~mask_b | `PIPEFFT_DIB << offset_b & mask_b) >> offset_b & WORD_B;
    if (OCEB) held_b <= read_b;
    if (RSTB) {read_b, held_b, read_low, held_low} <= 0;
  end
  `undef PIPEFFT_DIA
  `undef PIPEFFT_DIB

  wire asynchronous_reset = RESETMODE != "SYNC" && (RSTA === 1'b1 || RSTB === 1'b1);
  always @(posedge asynchronous_reset) begin
    $display("ERROR: %m: an asynchronous reset of DP16KD is not modelled");
    $finish;
  end

  // REGMODE_A governs the pins of DOA even when port B reads through them.
  wire [17:0] out_a = WIDE_READ ? (REGISTER_A ? held_low : read_low) : REGISTER_A ? held_a : read_a;
  wire [17:0] out_b = REGISTER_B ? held_b : read_b;
  assign {DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9, DOA8, DOA7, DOA6, DOA5,
    DOA4, DOA3, DOA2, DOA1, DOA0} = out_a;
  assign {DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9, DOB8, DOB7, DOB6, DOB5,
    DOB4, DOB3, DOB2, DOB1, DOB0} = out_b;
endmodule

`endif
/* verilator lint_on DECLFILENAME */
