//! Memories and tables made of Gowin's SDPX9B, the block RAM with one port for each direction.
//!
//! Left to itself, Yosys also takes the single-port and the dual-port cell. nextpnr reports false
//! hold errors for the one, and leaves the second port of the other untimed. The output register
//! stays off, since it works only at 36 bits.

use std::fmt::Write;

use crate::target::ram_array::{Array, RamCell, Use};

pub const CELL: RamCell = RamCell {
    modes: &[(512, 36), (1024, 18), (2048, 9)],
    latency: 1,
    instance,
};
/// The bits of one `INIT_RAM` parameter.
const ROW_BITS: usize = 288;

fn instance(array: &Array, purpose: Use) -> String {
    let width = array.cell_width;
    let bus = |mut pins: Vec<String>| {
        pins.reverse();
        let lines = Vec::from_iter(pins.chunks(5).map(|line| line.join(", ")));
        format!("{{{}}}", lines.join(",\n    "))
    };
    let (contents, writes, write_address, data) = match purpose {
        Use::Memory => (
            String::new(),
            "enable && writes",
            bus(array.address_pins(Some("write_address"), "1'b1")),
            match 36 - width {
                0 => "d".into(),
                spare => format!("{{{spare}'d0, d}}"),
            },
        ),
        Use::Table(bits) => (contents(bits), "1'b0", "14'd0".into(), "36'd0".into()),
    };
    let read_address = bus(array.address_pins(Some(purpose.read_address()), "1'b0"));
    // In some modes of its relatives, OCE has to follow CE even with the register off.
    format!(
        "wire [35:0] q;
SDPX9B #(
{contents}  .BIT_WIDTH_0({width}), .BIT_WIDTH_1({width}), .BLK_SEL_0(3'd0), .BLK_SEL_1(3'd0),
  .READ_MODE(1'b0), .RESET_MODE(\"SYNC\")
) memory (
  .CLKA(clk), .CEA({writes}), .RESETA(1'b0), .BLKSELA(3'd0), .DI({data}),
  .ADA({write_address}),
  .CLKB(clk), .CEB(enable), .OCE(enable), .RESETB(1'b0), .BLKSELB(3'd0), .DO(q),
  .ADB({read_address})
);
"
    )
}

/// Rows of zeros are given too, since Apycula skips all rows of a cell that lacks the first.
fn contents(bits: &[bool]) -> String {
    let mut text = String::new();
    for (number, row) in bits.chunks(ROW_BITS).enumerate() {
        let digit = |bits: &[bool]| {
            let value = bits.iter().rfold(0, |all, &bit| all << 1 | u8::from(bit));
            format!("{value:x}")
        };
        let digits: String = row.chunks(4).rev().map(digit).collect();
        _ = writeln!(text, "  .INIT_RAM_{number:02X}({ROW_BITS}'h{digits}),");
    }
    text
}
