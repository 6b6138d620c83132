// Our SB_SPRAM256KA beside that of Yosys, as the cores use it: always awake, and writing whole words.
module bench;
  reg clk = 0, select, write;
  reg [13:0] address;
  reg [15:0] data;
  wire [15:0] ours, theirs;
  our_SB_SPRAM256KA our_model (
    .CLOCK(clk), .CHIPSELECT(select), .WREN(write), .ADDRESS(address), .DATAIN(data),
    .DATAOUT(ours), .MASKWREN(4'b1111), .STANDBY(1'b0), .SLEEP(1'b0), .POWEROFF(1'b1)
  );
  SB_SPRAM256KA their_model (
    .CLOCK(clk), .CHIPSELECT(select), .WREN(write), .ADDRESS(address), .DATAIN(data),
    .DATAOUT(theirs), .MASKWREN(4'b1111), .STANDBY(1'b0), .SLEEP(1'b0), .POWEROFF(1'b1)
  );

  integer seed = 1, differences = 0, known = 0, clocks;
  initial begin
    for (clocks = 0; clocks < 2000; clocks = clocks + 1) begin
      {select, write, data} = $random(seed);
      address = 1 << $unsigned($random(seed)) % 15;
      #1 clk = 1;
      #1 clk = 0;
      if (ours !== theirs) differences = differences + 1;
      if (^ours !== 1'bx) known = known + 1;
    end
    if (known > 500) $display("%0d differences", differences);
  end
endmodule
