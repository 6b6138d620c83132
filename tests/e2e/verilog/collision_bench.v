// Port A writes a 1 to address 0 while port B reads that address, and then the next one.
module bench;
  reg clk = 0, write = 1, read_address = 0;
  wire word;
  DP16KD #(.DATA_WIDTH_A(1), .DATA_WIDTH_B(1)) ram (
    .CLKA(clk), .CEA(1'b1), .WEA(write), .DIA0(1'b1), .CSA0(1'b0), .CSA1(1'b0), .CSA2(1'b0),
    .ADA0(1'b0), .ADA1(1'b0), .ADA2(1'b0), .ADA3(1'b0), .ADA4(1'b0), .ADA5(1'b0), .ADA6(1'b0),
    .ADA7(1'b0), .ADA8(1'b0), .ADA9(1'b0), .ADA10(1'b0), .ADA11(1'b0), .ADA12(1'b0), .ADA13(1'b0),
    .CLKB(clk), .CEB(1'b1), .WEB(1'b0), .DOB0(word), .CSB0(1'b0), .CSB1(1'b0), .CSB2(1'b0),
    .ADB0(read_address), .ADB1(1'b0), .ADB2(1'b0), .ADB3(1'b0), .ADB4(1'b0), .ADB5(1'b0),
    .ADB6(1'b0), .ADB7(1'b0), .ADB8(1'b0), .ADB9(1'b0), .ADB10(1'b0), .ADB11(1'b0), .ADB12(1'b0),
    .ADB13(1'b0)
  );

  task clock;
    begin
      #1 clk = 1;
      #1 clk = 0;
    end
  endtask

  initial begin
    clock;
    $display("collision %b", word);
    read_address = 1;
    clock;
    $display("neighbour %b", word);
    {write, read_address} = 0;
    clock;
    $display("afterwards %b", word);
  end
endmodule
