// SB_MAC16 in all 64 combinations of its signs and registers.
module products (input wire clk, enable, input wire [15:0] a, b, output wire [64*32-1:0] all);
  genvar mode;
  generate
    for (mode = 0; mode < 64; mode = mode + 1) begin : modes
      SB_MAC16 #(
        .A_SIGNED(mode[0]), .B_SIGNED(mode[1]), .A_REG(mode[2]), .B_REG(mode[3]),
        .TOP_8x8_MULT_REG(mode[4]), .BOT_8x8_MULT_REG(mode[4]), .PIPELINE_16x16_MULT_REG1(mode[4]),
        .PIPELINE_16x16_MULT_REG2(mode[5]), .TOPOUTPUT_SELECT(2'd3), .BOTOUTPUT_SELECT(2'd3)
      ) multiplier (
        .CLK(clk), .CE(enable), .A(a), .B(b), .O(all[32*mode +: 32]),
        .AHOLD(1'b0), .BHOLD(1'b0), .IRSTTOP(1'b0), .IRSTBOT(1'b0)
      );
    end
  endgenerate
endmodule

`ifndef YOSYS
// `yosys_products` is the module above, flattened around Yosys's model of the cell.
module bench;
  reg clk = 0, enable = 1;
  reg [15:0] a = 0, b = 0;
  wire [64*32-1:0] ours, theirs;
  products with_our_model (clk, enable, a, b, ours);
  yosys_products with_their_model (clk, enable, a, b, theirs);

  integer seed = 1, differences = 0, clocks;
  initial begin
    for (clocks = 0; clocks < 300; clocks = clocks + 1) begin
      a = clocks % 5 == 0 ? 16'h8000 : $random(seed);
      b = clocks % 7 == 0 ? 16'h8000 : $random(seed);
      enable = clocks < 3 || $random(seed) % 4 != 0;
      #1 if (clocks >= 3 && (ours == theirs) !== 1'b1) differences = differences + 1;
      clk = 1;
      #1 clk = 0;
    end
    $display("%0d differences", differences);
  end
endmodule
`endif
