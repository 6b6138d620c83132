// A signed product, two enabled clocks later. Yosys leaves the registers of a multiplier that it
// infers in logic, where they take 72 cells.
module CELL (
  input  wire clk,
  input  wire enable,
  input  wire [17:0] a,
  input  wire [17:0] b,
  output wire [35:0] product
);
  wire [35:0] unused;

  // Apycula takes any value but a single zero bit for "on", so the others keep their defaults.
  MULT18X18 #(.AREG(1'b1), .BREG(1'b1), .OUT_REG(1'b1), .MULT_RESET_MODE("SYNC")) multiplier (
    .CLK(clk), .CE(enable), .RESET(1'b0), .A(a), .B(b), .DOUT(product),
    .ASIGN(1'b1), .BSIGN(1'b1), .ASEL(1'b0), .BSEL(1'b0),
    .SIA(18'd0), .SIB(18'd0), .SOA(unused[17:0]), .SOB(unused[35:18])
  );
endmodule
