//! A family's RAM and ROM, with their twins in Rust.

use pipefft_rtl::*;

use super::plan::MemoryPlan;
use crate::target::{Family, Storage};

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
    pub fn latency(family: &Family, storage: Storage) -> u32 {
        match storage {
            Storage::Block => family.block_ram.latency,
            Storage::Registers | Storage::Lut => 0,
        }
    }

    /// `depth` is at least two.
    pub fn new(family: &Family, storage: Storage, depth: usize, width: u32) -> Self {
        let label = match storage {
            Storage::Block => (family.block_ram.ram)(depth, width),
            Storage::Registers | Storage::Lut => (family.fabric.small_ram)(storage, depth, width),
        };
        Self::twin_of(label, Self::latency(family, storage), depth, width)
    }

    /// Block RAM that gives no defined word from any clock that writes.
    pub fn single_port(family: &Family, depth: usize, width: u32) -> Self {
        let cell = family
            .single_port_ram
            .as_ref()
            .expect("a family with such RAM");
        Self::twin_of(
            (cell.ram)(depth, width),
            Self::latency(family, Storage::Block),
            depth,
            width,
        )
    }

    /// The RAM for all of a plan's bits but the spilled ones.
    pub(super) fn for_slices(family: &Family, plan: &MemoryPlan) -> Self {
        let (depth, width) = (plan.depth * plan.slices as usize, plan.slice_bits());
        match plan.is_single_port {
            true => Self::single_port(family, depth, width),
            false => Self::new(family, plan.storage, depth, width),
        }
    }

    fn twin_of(label: Label, latency: u32, depth: usize, width: u32) -> Self {
        let (address, word) = (Shape::counting_to(depth - 1), unsigned(width));
        let read_address = if latency == 0 {
            In::new(address).unclocked()
        } else {
            In::new(address)
        };
        Self {
            label,
            write: In::flag(),
            write_address: In::new(address),
            write_data: In::new(word),
            read_address,
            read_data: Out::new(word),
            reading: Delay::new(word, latency),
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
    pub fn latency(family: &Family, storage: Storage) -> u32 {
        Ram::latency(family, storage).max(1)
    }

    /// The table is filled up to a power of two with its first word.
    pub fn new(
        family: &Family,
        storage: Storage,
        name: &str,
        shape: Shape,
        words: &[i128],
    ) -> Self {
        let mut words: Vec<i128> = (words.iter().map(|word| word & low_mask(shape.bits))).collect();
        words.resize(words.len().next_power_of_two(), words[0]);
        // A table of no bits has no output, so its text is never printed.
        let width = shape.bits.max(1);
        let text = match storage {
            _ if words.len() == 1 => constant(words[0], width),
            Storage::Block => (family.block_ram.table)(&words, width),
            Storage::Registers | Storage::Lut => (family.fabric.table)(&words, width),
        };
        Self {
            label: Label::cell(name, &[], text),
            address: In::new(Shape::counting_to(words.len() - 1)),
            data: OutReg::new(shape),
            reading: Delay::new(shape, Self::latency(family, storage) - 1),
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
