// Gives the same random input to the source and to its netlist.
module bench;
  reg clk = 0, write = 0, read = 0;
  reg [13:0] write_address = 0, read_address = 1;
  reg [35:0] data = 0;
  wire [141:0] expected, seen;
  inferred source (clk, write, read, write_address, read_address, data, expected);
  netlist netlist (clk, write, read, write_address, read_address, data, seen);

  integer seed = 1, differences = 0, clocks, at;
  // Each bit must have been seen at both levels, or its comparison shows nothing.
  reg [141:0] was_high = 0, was_low = 0;
  initial begin
    for (clocks = 0; clocks < 4000; clocks = clocks + 1) begin
      // Every other read goes to the word that was written last.
      read_address = clocks[0] ? write_address : $random(seed);
      write_address = $random(seed);
      data = {$random(seed), $random(seed)};
      read = $random(seed) % 4 != 0;
      write = $random(seed) % 4 != 0 && write_address[8:0] != read_address[8:0];
      #1 clk = 1;
      #1 clk = 0;
      // The source gives X for a word that has no initial value and was never written.
      for (at = 0; at < 142; at = at + 1)
        if (expected[at] !== 1'bx) begin
          if (seen[at] !== expected[at]) differences = differences + 1;
          if (expected[at]) was_high[at] = 1;
          else was_low[at] = 1;
        end
    end
    if (&{was_high, was_low}) $display("%0d differences", differences);
    else $display("some outputs never changed: %b", was_high & was_low);
  end
endmodule
