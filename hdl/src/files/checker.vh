  reg clk = 0, rst = 1;
  reg [INPUT_BITS-1:0] s_axis_tdata;
  reg [31:0] s_axis_tuser;
  reg s_axis_tvalid = 0, s_axis_tlast, m_axis_tready = 1;
  wire [OUTPUT_BITS-1:0] m_axis_tdata;
  wire [USER_BITS-1:0] m_axis_tuser;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast, frame_error;

  // tlast has a whole hexadecimal digit, to keep the files readable.
  reg [32+4+INPUT_BITS-1:0] stimulus [0:INPUT_BEATS-1];
  reg [USER_BITS+4+OUTPUT_BITS-1:0] expected [0:OUTPUT_BEATS-1];
  wire [USER_BITS+4+OUTPUT_BITS-1:0] got = {m_axis_tuser, 3'b0, m_axis_tlast, m_axis_tdata};

  integer file;
  initial begin
    file = $fopen(EXPECTED_FILE, "r");
    if (file == 0) $fatal(1, "FAIL: there is no %0s in the current folder", EXPECTED_FILE);
    $fclose(file);
    $readmemh(INPUT_FILE, stimulus);
    $readmemh(EXPECTED_FILE, expected);
    forever #5 clk = !clk;
  end

  // A xorshift generator gives the same gaps and stalls in every simulator.
  reg [31:0] dice = 1;
  wire [31:0] dice_a = dice ^ (dice << 13);
  wire [31:0] dice_b = dice_a ^ (dice_a >> 17);
  reg [63:0] cycle = 0;
  always @(posedge clk) begin
    cycle <= cycle + 1;
    dice <= dice_b ^ (dice_b << 5);
  end

  // A reset parts the two plays, since a core whose frames overlap would remember the first.
  integer received = 0;
  reg second_play = 0;
  always @(posedge clk) begin
    rst <= received == OUTPUT_BEATS && !second_play;
    second_play <= received >= OUTPUT_BEATS;
  end

  integer next_in = 0, plays = 0;
  always @(posedge clk) if (!rst && (!s_axis_tvalid || s_axis_tready)) begin
    s_axis_tvalid <= 0;
    s_axis_tuser <= 32'bx;
    s_axis_tlast <= 1'bx;
    s_axis_tdata <= {INPUT_BITS{1'bx}};
    if (plays < REPEATS || second_play && plays < 2 * REPEATS && dice[1:0] != 0) begin
      s_axis_tvalid <= 1;
      s_axis_tuser <= stimulus[next_in][INPUT_BITS+4 +: 32];
      s_axis_tlast <= stimulus[next_in][INPUT_BITS];
      s_axis_tdata <= stimulus[next_in][INPUT_BITS-1:0];
      next_in <= (next_in + 1) % INPUT_BEATS;
      if (next_in == INPUT_BEATS - 1) plays <= plays + 1;
    end
  end

  always @(posedge clk)
    m_axis_tready <= !CAN_STALL || received < OUTPUT_BEATS || dice[9:8] != 0;

  reg started = 0;
  reg [63:0] first_input = 0, last_transfer = 0;
  always @(posedge clk) if (!rst) begin
    if (^{s_axis_tready, m_axis_tvalid} === 1'bx) $fatal(1, "FAIL: a valid or ready is X");
    if (frame_error !== 0) $fatal(1, "FAIL: frame_error on well-formed frames");
    if (s_axis_tvalid && s_axis_tready) begin
      started <= 1;
      last_transfer <= cycle;
      if (!started) first_input <= cycle;
    end
    if (m_axis_tvalid && m_axis_tready) begin
      received <= received + 1;
      last_transfer <= cycle;
      if (received == 2 * OUTPUT_BEATS) $fatal(1, "FAIL: more beats came out than expected");
      if (CHECKS_LATENCY && received == 0 && cycle - first_input != LATENCY)
        $fatal(1, "FAIL: the latency is %0d, not %0d", cycle - first_input, LATENCY);
      if (got !== expected[received % OUTPUT_BEATS])
        $fatal(1, "FAIL: beat %0d is %h, not %h", received, got, expected[received % OUTPUT_BEATS]);
    end else if (received == 2 * OUTPUT_BEATS && cycle - last_transfer > 100) begin
      $display("PASS: %0d beats, latency %0d", received, LATENCY);
      $finish;
    end else if (cycle - last_transfer > 2 * LATENCY + CLOCKS_PER_BEAT + 1000)
      $fatal(1, "FAIL: the core stopped after %0d of %0d beats", received, 2 * OUTPUT_BEATS);
  end
