// A memory of SB_SPRAM256KA cells, each of 16,384 words of 16 bits. A clock that writes reads
// nothing. While a cell is not selected, its output keeps the last word.
module CELL #(
  parameter WIDTH = 1,
  parameter ADDRESS = 1
) (
  input  wire clk,
  input  wire enable,
  input  wire write,
  input  wire [ADDRESS-1:0] write_address,
  input  wire [WIDTH-1:0] write_data,
  input  wire [ADDRESS-1:0] read_address,
  output wire [WIDTH-1:0] read_data
);
  localparam COLUMNS = (WIDTH + 15) / 16, ROWS = ADDRESS > 14 ? 1 << (ADDRESS - 14) : 1;

  wire [ADDRESS+15:0] address = {16'd0, write ? write_address : read_address};
  wire [WIDTH+15:0] word_in = {16'd0, write_data};
  wire [16*COLUMNS*ROWS-1:0] rows;

  reg [1:0] row_read;
  always @(posedge clk) if (enable) row_read <= address[15:14];
  wire [16*COLUMNS*ROWS-1:0] word_out = ROWS > 1 ? rows >> 16 * COLUMNS * row_read : rows;
  assign read_data = word_out[WIDTH-1:0];
  wire unused = &{address, word_in, word_out};

  genvar row, column;
  generate
    for (row = 0; row < ROWS; row = row + 1) begin : each_row
      for (column = 0; column < COLUMNS; column = column + 1) begin : each_column
        // POWEROFF is active low.
        SB_SPRAM256KA ram (
          .CLOCK(clk), .CHIPSELECT(enable), .ADDRESS(address[13:0]),
          .WREN(write && address[15:14] == row), .MASKWREN(4'b1111),
          .DATAIN(word_in[16*column +: 16]), .DATAOUT(rows[16*(COLUMNS*row+column) +: 16]),
          .STANDBY(1'b0), .SLEEP(1'b0), .POWEROFF(1'b1)
        );
      end
    end
  endgenerate
endmodule
