// What must hold at a core's ports. Every input of this module is free on every clock, and the
// core powers up in any state; only the first clock is forced to be a reset.
module properties #(
  parameter SIZE = 4, HOP = 4, MIN_SIZE = 4, MAX_PREFIX = 0, LANES = 1, REAL = 0, AVERAGE = 1,
  parameter INPUT_BITS = 16, OUTPUT_BITS = 16, USER_BITS = 16,
  // The most clocks that a ready sink may wait for a beat that it is owed.
  parameter PATIENCE = 32
) (
  input wire clk, reset, valid, last, sink_ready, pick,
  input wire [31:0] user,
  input wire [INPUT_BITS-1:0] any_data
);
  reg started = 0;
  always @(posedge clk) started <= 1;
  wire rst = reset || !started;

  wire [INPUT_BITS-1:0] data;
  wire s_ready, m_valid, m_last;
  wire [OUTPUT_BITS-1:0] m_data;
  wire [USER_BITS-1:0] m_user;
`ifdef BACKPRESSURE
  wire ready = sink_ready;
`else
  wire ready = 1;
`endif
  fft core (
`ifdef BACKPRESSURE
    .m_axis_tready(ready),
`endif
`ifdef CONTROL
    .s_axis_tuser(user),
`endif
    .clk(clk), .rst(rst), .s_axis_tdata(data), .s_axis_tvalid(valid), .s_axis_tready(s_ready),
    .s_axis_tlast(last), .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tlast(m_last),
    .m_axis_tuser(m_user)
  );
  wire takes = valid && s_ready, gives = m_valid && ready;

`ifdef HOLD
  wire [OUTPUT_BITS+USER_BITS+1:0] shown = {m_valid, m_last, m_user, m_data};
  reg [OUTPUT_BITS+USER_BITS+1:0] was_shown;
  reg stalled = 0;
  always @(posedge clk) {stalled, was_shown} <= {!rst && m_valid && !ready, shown};
  always @* if (stalled) assert (shown == was_shown);
`endif

  // The frame that is going in, with its request clamped as the manual says.
  localparam BITS = $clog2(SIZE > HOP ? SIZE : HOP) + 1;
  reg [BITS-1:0] position, held_length, held_prefix;
  reg [$clog2(AVERAGE):0] frames;
  wire [BITS-1:0] asked = SIZE >> user[12:8];
  wire [BITS-1:0] length = MIN_SIZE == SIZE ? SIZE
    : position != 0 ? held_length : asked < MIN_SIZE ? MIN_SIZE : asked;
  wire [BITS-1:0] longest = length < MAX_PREFIX ? length : MAX_PREFIX;
  wire [BITS-1:0] prefix = MAX_PREFIX == 0 ? 0
    : position != 0 ? held_prefix : user[31:16] < longest ? user[31:16] : longest;
  wire ends = takes && position + LANES == (HOP == SIZE ? length : HOP);
  wire completes = ends && frames == AVERAGE - 1;
  wire [BITS:0] beats = REAL ? SIZE / 2 + 1 : length / LANES + prefix;

  // The complete frames whose last beat has not come out, and the beats given of the oldest.
  reg [3:0] owed;
  reg [BITS:0] given;
  reg [$clog2(PATIENCE):0] waited;
  wire finishes = gives && m_last;

  always @(posedge clk) begin
    if (takes) begin
      position <= ends ? 0 : position + LANES;
      {held_length, held_prefix} <= {length, prefix};
    end
    if (ends) frames <= completes ? 0 : frames + 1;
    if (gives) given <= m_last ? 0 : given + 1;
    owed <= owed + completes - finishes;
    waited <= owed == 0 || m_valid ? 0 : waited + ready;
    if (rst) {position, frames, owed, given, waited} <= 0;
  end

`ifdef FRAMING
  // Where frames differ in length, the solver picks any one to follow, and so proves it of all.
  localparam VARIES = MIN_SIZE != SIZE || MAX_PREFIX != 0;
  reg [3:0] until_picked;
  reg [BITS:0] picked_beats;
  always @(posedge clk) begin
    if (until_picked != 0) until_picked <= until_picked - finishes;
    else if (completes && pick) {until_picked, picked_beats} <= {owed + 4'd1 - finishes, beats};
    if (rst) until_picked <= 0;
  end

  always @* if (started) begin
    assert (waited < PATIENCE);
    if (m_valid) assert (owed != 0);
    if (m_valid && !VARIES) assert (m_last == (given + 1 == beats));
    if (m_valid && VARIES && until_picked == 1) assert (m_last == (given + 1 == picked_beats));
  end
`endif

`ifdef CONTENT
  // Frames take turns to be silent and to be an impulse, which shows in every bin. A word that
  // was overwritten by the next frame, or left over from the last, would spoil that.
  reg odd_in, odd_out;
  always @(posedge clk) {odd_in, odd_out} <= rst ? 0 : {odd_in ^ ends, odd_out ^ finishes};
  assign data = odd_in && position == 0;
  always @* if (started && m_valid) assert (m_data[0] == odd_out);
`else
  assign data = any_data;
`endif
endmodule
