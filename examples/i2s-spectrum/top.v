// A spectrum analyser for the iCEBreaker: an I2S microphone in, decibels out of the serial port.
//
// For each 1024 samples it sends the byte 255, and then one byte for each of the bins 0 to 512, in
// half decibels. Bins are 45.8 Hz apart, and a sine of full scale reads 205.
module top (
  input  wire clk,  // 12 MHz
  output wire mic_sck,
  output wire mic_ws,
  input  wire mic_sd,
  output wire tx
);
  localparam [9:0] LAST_BIN = 512;
  localparam [7:0] MARK = 255;

  reg rst = 1;
  always @(posedge clk) rst <= 0;

  wire [15:0] sample;
  wire has_sample;
  i2s_receiver microphone (
    .clk(clk), .sck(mic_sck), .ws(mic_ws), .sd(mic_sd), .sample(sample), .valid(has_sample)
  );

  // The core is ready for every sample that comes 256 clocks after the one before.
  wire [15:0] level;
  wire [23:0] status;
  wire has_level, is_last_level;
  spectrum core (
    .clk(clk), .rst(rst),
    .s_axis_tdata(sample), .s_axis_tvalid(has_sample), .s_axis_tlast(1'b0), .s_axis_tready(),
    .m_axis_tdata(level), .m_axis_tvalid(has_level), .m_axis_tlast(is_last_level),
    .m_axis_tuser(status), .frame_error()
  );

  // Bins leave the core faster than the port can send them, and to stall the core would lose
  // samples. So a spectrum waits here, and has gone long before the next one comes.
  reg [7:0] levels [0:LAST_BIN];
  always @(posedge clk) if (has_level) levels[status[9:0]] <= level[13:6];

  reg is_sending = 0, is_marking;
  reg [9:0] bin;
  reg [7:0] stored;
  wire is_taken;
  always @(posedge clk) begin
    stored <= levels[bin];
    if (!rst && has_level && is_last_level) begin
      {is_sending, is_marking, bin} <= {2'b11, 10'd0};
    end else if (is_taken) begin
      is_marking <= 0;
      if (!is_marking) bin <= bin + 1'b1;
      if (bin == LAST_BIN) is_sending <= 0;
    end
  end

  serial_sender port (
    .clk(clk), .data(is_marking ? MARK : stored), .valid(is_sending), .is_taken(is_taken), .tx(tx)
  );
endmodule
