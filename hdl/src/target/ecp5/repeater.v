// A copy of a control signal that synthesis must not merge with the others.
module CELL #(
  parameter WIDTH = 1
) (
  input  wire clk,
  input  wire rst,
  input  wire enable,
  input  wire [WIDTH-1:0] d,
  output wire [WIDTH-1:0] q
);
`ifdef SYNTHESIS
  // In front of a kept `always` block, Yosys leaves the reset as a LUT that all copies share.
  genvar i;
  generate
    for (i = 0; i < WIDTH; i = i + 1) begin : bits
      (* keep *) TRELLIS_FF #(.GSR("DISABLED"), .CEMUX("CE")) copy (
        .CLK(clk), .LSR(rst), .CE(enable), .DI(d[i]), .Q(q[i])
      );
    end
  endgenerate
`else
  reg [WIDTH-1:0] copy;

  always @(posedge clk)
    if (rst) copy <= {WIDTH{1'b0}};
    else if (enable) copy <= d;

  assign q = copy;
`endif
endmodule
