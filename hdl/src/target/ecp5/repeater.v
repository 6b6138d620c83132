// A copy of a control signal that synthesis must not merge with the others.
module CELL #(
  parameter WIDTH = 1
) (
  input  wire clk,
  input  wire rst,
  input  wire enable,
  input  wire [WIDTH-1:0] d,
  output reg  [WIDTH-1:0] q
);
  (* keep *) always @(posedge clk)
    if (rst) q <= {WIDTH{1'b0}};
    else if (enable) q <= d;
endmodule
