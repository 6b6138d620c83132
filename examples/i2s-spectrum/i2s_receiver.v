// Clocks an I2S microphone, and gives the highest 16 bits of its left channel once in 256 clocks.
//
// A period of `ws` has 64 of `sck`. The highest bit comes in the second one after `ws` falls.
module i2s_receiver (
  input  wire clk,
  output wire sck,
  output wire ws,
  input  wire sd,
  output reg [15:0] sample,
  output reg valid = 0
);
  localparam [5:0] LAST_SLOT = 16;

  reg [7:0] count = 0;
  assign sck = count[1];
  assign ws = count[7];

  wire raises_sck = count[1:0] == 1;
  always @(posedge clk) begin
    count <= count + 1'b1;
    if (raises_sck) sample <= {sample[14:0], sd};
    valid <= raises_sck && count[7:2] == LAST_SLOT;
  end
endmodule
