// A signed product, three enabled clocks later. nextpnr takes every pin of the cell for a
// register, so the cell's own registers are all in use.
module CELL (
  input  wire clk,
  input  wire enable,
  input  wire [15:0] a,
  input  wire [15:0] b,
  output wire [31:0] product
);
  wire [3:0] unused;
  reg  [2:0] lowest;

  // `synth_ice40 -dsp` takes an SB_MAC16 for one that it inferred itself and switches these
  // registers off, unless nothing reads O[0]. So that bit of the product is made in logic.
  always @(posedge clk) if (enable) lowest <= {lowest[1:0], a[0] & b[0]};
  assign product[0] = lowest[2];

  SB_MAC16 #(
    .A_SIGNED(1'b1), .B_SIGNED(1'b1), .A_REG(1'b1), .B_REG(1'b1),
    .TOP_8x8_MULT_REG(1'b1), .BOT_8x8_MULT_REG(1'b1),
    .PIPELINE_16x16_MULT_REG1(1'b1), .PIPELINE_16x16_MULT_REG2(1'b1),
    .TOPOUTPUT_SELECT(2'd3), .BOTOUTPUT_SELECT(2'd3)
  ) multiplier (
    .CLK(clk), .CE(enable), .A(a), .B(b), .C(16'd0), .D(16'd0), .O({product[31:1], unused[3]}),
    .AHOLD(1'b0), .BHOLD(1'b0), .CHOLD(1'b0), .DHOLD(1'b0), .OHOLDTOP(1'b0), .OHOLDBOT(1'b0),
    .IRSTTOP(1'b0), .IRSTBOT(1'b0), .ORSTTOP(1'b0), .ORSTBOT(1'b0),
    .OLOADTOP(1'b0), .OLOADBOT(1'b0), .ADDSUBTOP(1'b0), .ADDSUBBOT(1'b0),
    .CI(1'b0), .ACCUMCI(1'b0), .SIGNEXTIN(1'b0),
    .CO(unused[0]), .ACCUMCO(unused[1]), .SIGNEXTOUT(unused[2])
  );
endmodule
