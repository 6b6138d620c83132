//! Memories and tables made of instantiated block RAMs of 18 kilobits, which several families have.

use std::fmt::Write;

use pipefft_rtl::Label;

const ADDRESS_PINS: u32 = 14;

/// A family's block RAM.
pub struct RamCell {
    /// The depths and widths that it can take, from the widest.
    pub modes: &'static [(usize, u32)],
    /// Enabled clocks from an address to its word: one or two.
    pub latency: u32,
    /// The text of one cell, which writes `d` and declares the 36 bits of `q` that it reads into.
    pub instance: fn(&Array, Use) -> String,
}

/// What one cell is for.
#[derive(Clone, Copy)]
pub enum Use<'a> {
    /// It has `writes`, `write_address` and `read_address`.
    Memory,
    /// It has `address`, and these bits, word after word from the lowest.
    Table(&'a [bool]),
}

impl Use<'_> {
    pub fn read_address(self) -> &'static str {
        match self {
            Self::Memory => "read_address",
            Self::Table(_) => "address",
        }
    }
}

/// Cells side by side for the width, in as many banks as the depth needs.
pub struct Array {
    cell_depth: usize,
    pub cell_width: u32,
    columns: u32,
    banks: usize,
    address_bits: u32,
    width: u32,
}

impl Array {
    /// The width of all columns together.
    fn row_bits(&self) -> u32 {
        self.columns * self.cell_width
    }

    fn cell_address_bits(&self) -> u32 {
        self.cell_depth.ilog2().min(self.address_bits)
    }

    /// What drives each address pin. The cell takes its address from the top pins; in the wide
    /// modes the lowest ones enable the bytes of a write.
    pub fn address_pins(&self, address: Option<&str>, write: &str) -> Vec<String> {
        let first = ADDRESS_PINS - self.cell_depth.ilog2();
        let pin = |pin: u32| match (pin.checked_sub(first), address) {
            (Some(bit), Some(address)) if bit < self.address_bits => format!("{address}[{bit}]"),
            (None, _) if self.cell_width >= 18 && pin < self.cell_width / 9 => write.into(),
            _ => "1'b0".into(),
        };
        (0..ADDRESS_PINS).map(pin).collect()
    }

    /// The bits of one column of `words`.
    fn column(&self, words: &[i128], column: u32) -> Vec<bool> {
        let places = column * self.cell_width..(column + 1) * self.cell_width;
        let bits = |&word: &i128| {
            let is_set = move |place| word.checked_shr(place).unwrap_or(0) & 1 == 1;
            places.clone().map(is_set)
        };
        words.iter().flat_map(bits).collect()
    }
}

impl RamCell {
    fn array(&self, depth: usize, width: u32) -> Array {
        let deep_enough = self.modes.iter().find(|mode| mode.0 >= depth);
        let &(cell_depth, cell_width) = deep_enough.unwrap_or(&self.modes[self.modes.len() - 1]);
        Array {
            cell_depth,
            cell_width,
            columns: width.div_ceil(cell_width),
            banks: depth.div_ceil(cell_depth),
            address_bits: depth.next_power_of_two().ilog2(),
            width,
        }
    }

    /// How many cells a memory takes.
    pub fn count(&self, depth: usize, width: u32) -> u64 {
        let array = self.array(depth, width);
        u64::from(array.columns) * array.banks as u64
    }

    fn delay_in_words(&self) -> &'static str {
        ["one enabled clock", "two enabled clocks"][self.latency as usize - 1]
    }

    fn indented_cell(&self, array: &Array, purpose: Use, by: usize) -> String {
        let (mut text, width) = ((self.instance)(array, purpose), array.cell_width);
        if width < 36 {
            _ = writeln!(text, "wire unused = &{{1'b0, q[35:{width}]}};");
        }
        let indented = |line| format!("{:by$}{line}\n", "");
        text.lines().map(indented).collect()
    }

    /// Declares `rows`, which the cells drive, and takes `data` from the bank that was addressed.
    fn read_side(&self, array: &Array, address: &str, data: &str) -> String {
        let (top, row_top) = (array.width - 1, array.row_bits() - 1);
        let mut text = format!("  wire [{row_top}:0] rows [0:{}];\n", array.banks - 1);
        let bank = if array.banks == 1 {
            "0"
        } else {
            let (high, low) = (array.address_bits - 1, array.cell_address_bits());
            let addressed = format!("{address}[{high}:{low}]");
            let (registers, loading) = match self.latency {
                1 => ("bank", format!("bank <= {addressed}")),
                _ => (
                    "bank_d1, bank",
                    format!("{{bank, bank_d1}} <= {{bank_d1, {addressed}}}"),
                ),
            };
            _ = writeln!(
                text,
                "  reg [{}:0] {registers};\n  always @(posedge clk) if (enable) {loading};",
                high - low
            );
            "bank"
        };
        _ = writeln!(
            text,
            "  wire [{row_top}:0] row = rows[{bank}];\n  assign {data} = row[{top}:0];"
        );
        if row_top > top {
            _ = writeln!(
                text,
                "  wire unused_row = &{{1'b0, row[{row_top}:{}]}};",
                top + 1
            );
        }
        text
    }

    pub fn ram(&self, depth: usize, width: u32) -> Label {
        let array = self.array(depth, width);
        let Array {
            cell_width,
            columns,
            banks,
            ..
        } = array;
        let (top, address_top, cell_top) = (width - 1, array.address_bits - 1, cell_width - 1);
        let padded = match array.row_bits() - width {
            0 => "write_data".into(),
            spare => format!("{{{spare}'d0, write_data}}"),
        };
        let addressed = match banks {
            1 => String::new(),
            _ => format!(
                " && write_address[{address_top}:{}] == b",
                array.cell_address_bits()
            ),
        };
        let text = format!(
            "// {depth} words of {width} bits, read {delay} after their address.
module CELL (
  input  wire clk,
  input  wire enable,
  input  wire write,
  input  wire [{address_top}:0] write_address,
  input  wire [{top}:0] write_data,
  input  wire [{address_top}:0] read_address,
  output wire [{top}:0] read_data
);
  wire [{row_top}:0] written = {padded};
{read_side}
  genvar b, c;
  generate
    for (b = 0; b < {banks}; b = b + 1) begin : banks
      wire writes = write{addressed};
      for (c = 0; c < {columns}; c = c + 1) begin : columns
        wire [{cell_top}:0] d = written[{cell_width}*c +: {cell_width}];
{cell}        assign rows[b][{cell_width}*c +: {cell_width}] = q[{cell_top}:0];
      end
    end
  endgenerate
endmodule
",
            row_top = array.row_bits() - 1,
            delay = self.delay_in_words(),
            read_side = self.read_side(&array, "read_address", "read_data"),
            cell = self.indented_cell(&array, Use::Memory, 8),
        );
        Label::cell(&format!("ram_{depth}x{width}"), &[], text)
    }

    pub fn rom(&self, words: &[i128], width: u32) -> String {
        let array = self.array(words.len(), width);
        let (cell_width, cell_top) = (array.cell_width, array.cell_width - 1);
        let mut cells = String::new();
        for (bank, words) in words.chunks(array.cell_depth).enumerate() {
            for column in 0..array.columns {
                let cell = self.indented_cell(&array, Use::Table(&array.column(words, column)), 6);
                let low = column * cell_width;
                _ = write!(
                    cells,
                    "    if (1) begin : bank{bank}_column{column}
{cell}      assign rows[{bank}][{low} +: {cell_width}] = q[{cell_top}:0];
    end
"
                );
            }
        }
        format!(
            "// A table of {depth} words, read {delay} after their address.
module CELL (
  input  wire clk,
  input  wire enable,
  input  wire [{address_top}:0] address,
  output wire [{top}:0] data
);
{read_side}
  generate
{cells}  endgenerate
endmodule
",
            depth = words.len(),
            address_top = array.address_bits - 1,
            top = width - 1,
            delay = self.delay_in_words(),
            read_side = self.read_side(&array, "address", "data"),
        )
    }
}
