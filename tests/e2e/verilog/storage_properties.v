// Goes into each module that stores samples, and counts what it holds, apart from the module's own
// pointers. In front of it stand `pushes`, `pops`, `CAPACITY`, and `releases`, which says that the
// words pushed so far may be read: at once, or in a reorder memory when their frame is whole.
reg was_reset = 0;
reg [$clog2(CAPACITY + 2):0] stored, unreleased;
always @(posedge clk) begin
  stored <= rst ? 0 : stored + pushes - pops;
  unreleased <= rst || pushes && releases ? 0 : unreleased + pushes;
  if (rst) was_reset <= 1;
end
always @* if (was_reset) begin
  assert (stored <= CAPACITY);
  if (pops) assert (stored > unreleased);
end
