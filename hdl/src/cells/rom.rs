//! A table of constants.

use std::fmt::Write;

use super::{Storage, block_latency, dp16kd};
use crate::config::Target;
use crate::rtl::*;

/// Gives the word at `address` [`Rom::latency`] enabled clocks later.
#[derive(LogicBlock)]
pub struct Rom {
    label: Label,
    pub address: In,
    pub data: OutReg,
    reading: Delay,
    _words: Vec<i128>,
}

impl Rom {
    pub fn latency(target: Target, storage: Storage) -> u32 {
        if storage == Storage::Block {
            block_latency(target)
        } else {
            1
        }
    }

    /// The number of `words` is a power of two.
    pub fn new(target: Target, storage: Storage, name: &str, shape: Shape, words: &[i128]) -> Self {
        let words: Vec<i128> = words
            .iter()
            .map(|word| word & low_mask(shape.bits))
            .collect();
        // A table of no bits has no output, so its text is never printed.
        let width = shape.bits.max(1);
        let text = match (target, storage) {
            _ if words.len() == 1 => constant(words[0], width),
            (Target::Ecp5, Storage::Block) => dp16kd::rom(&words, width),
            (Target::Generic, Storage::Block) => inferred(&words, width, ""),
            (_, Storage::Block) => inferred(&words, width, BLOCK_STYLE),
            _ => inferred(&words, width, LOGIC_STYLE),
        };
        Self {
            label: Label::cell(name, &[], text),
            address: In::new(Shape::counting_to(words.len() - 1)),
            data: OutReg::new(shape),
            reading: Delay::new(shape, Self::latency(target, storage) - 1),
            _words: words,
        }
    }
}

impl Logic for Rom {
    fn update(&mut self) {
        self.reading.next = self._words[self.address.val() as usize];
        self.data.next = self.reading.val();
    }
}

const BLOCK_STYLE: &str = "(* rom_style = \"block\" *) ";
const LOGIC_STYLE: &str = "(* rom_style = \"logic\" *) ";

fn inferred(words: &[i128], width: u32, style: &str) -> String {
    let (last, top, address_top) = (words.len() - 1, width - 1, words.len().ilog2() - 1);
    let mut text = format!(
        "// A table of {} words.
module CELL (
  input  wire clk,
  input  wire enable,
  input  wire [{address_top}:0] address,
  output reg  [{top}:0] data
);
  {style}reg [{top}:0] words [0:{last}];

  always @(posedge clk) if (enable) data <= words[address];

",
        words.len()
    );
    // Yosys takes time that grows with the square of an `initial` block's length.
    for (block, words) in words.chunks(64).enumerate() {
        text += "  initial begin\n";
        for (at, word) in words.iter().enumerate() {
            _ = writeln!(text, "    words[{}] = {width}'h{word:x};", 64 * block + at);
        }
        text += "  end\n";
    }
    text + "endmodule\n"
}

fn constant(word: i128, width: u32) -> String {
    let top = width - 1;
    format!(
        "// A table of one word.
module CELL (
  output wire [{top}:0] data
);
  assign data = {width}'h{word:x};
endmodule
"
    )
}
