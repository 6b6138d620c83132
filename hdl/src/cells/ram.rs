//! A memory with one port that writes and one that reads.

use super::{Storage, block_latency, dp16kd};
use crate::config::Target;
use crate::rtl::*;

/// Gives the word at `read_address` [`Ram::latency`] enabled clocks later.
///
/// Block RAM gives no defined word where a clock writes the address that it reads, and so needs no
/// collision logic. The other kinds give the old word.
#[derive(LogicBlock)]
pub struct Ram {
    label: Label,
    pub write: In<bool>,
    pub write_address: In,
    pub write_data: In,
    pub read_address: In,
    pub read_data: Out,
    reading: Delay,
    _words: Vec<i128>,
}

impl Ram {
    pub fn latency(target: Target, storage: Storage) -> u32 {
        if storage == Storage::Block {
            block_latency(target)
        } else {
            0
        }
    }

    /// `depth` is at least two.
    pub fn new(target: Target, storage: Storage, depth: usize, width: u32) -> Self {
        let (address, word) = (Shape::counting_to(depth - 1), unsigned(width));
        let parameters = [
            ("WIDTH", width.into()),
            ("DEPTH", depth as i64),
            ("ADDRESS", address.bits.into()),
        ];
        let styled = |text: &str, style: &str| match target {
            // A style that a family lacks is an error, so generic cores ask for none.
            Target::Generic => text.replace("STYLE ", ""),
            _ => text.replace("STYLE", &format!("(* ram_style = \"{style}\" *)")),
        };
        let small = include_str!("verilog/ram_small.v");
        let label = match storage {
            Storage::Registers => Label::cell("register_ram", &parameters, styled(small, "logic")),
            Storage::Lut => Label::cell("lut_ram", &parameters, styled(small, "distributed")),
            Storage::Block if target == Target::Ecp5 => Label::cell(
                &format!("ram_{depth}x{width}"),
                &[],
                dp16kd::ram(depth, width),
            ),
            Storage::Block => {
                let text = styled(include_str!("verilog/ram_block.v"), "block");
                Label::cell("block_ram", &parameters, text)
            }
        };
        Self {
            label,
            write: In::flag(),
            write_address: In::new(address),
            write_data: In::new(word),
            read_address: In::new(address),
            read_data: Out::new(word),
            reading: Delay::new(word, Self::latency(target, storage)),
            _words: vec![0; 1 << address.bits],
        }
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        self.reading.next = self._words[self.read_address.val() as usize];
        self.read_data.next = self.reading.val();
        if self.write.val() && is_enabled_edge() {
            self._words[self.write_address.val() as usize] = self.write_data.val();
        }
    }
}
