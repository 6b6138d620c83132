//! A block RAM that takes each word in pieces, over the clocks between two ticks.

use super::io::bundle;
use crate::cells::{Ram, Storage};
use crate::config::Target;
use crate::plan::MemoryPlan;
use crate::rtl::*;

bundle! {
    /// What moves on every clock. Spare clocks repeat the same reads and writes, to no effect.
    struct Slicing {
        slice: Reg,
        /// High as a word's last piece comes out of the RAM.
        complete: Delay<bool>,
        gathered: Reg,
        word: Reg,
        ram: Ram,
    }
}

#[derive(LogicBlock)]
pub struct SlicedRam {
    pub tick: In<bool>,
    pub run: In<bool>,
    pub write: In<bool>,
    pub write_address: In,
    pub write_data: In,
    pub read_address: In,
    pub read_data: Out,
    number_bits: Const<u32>,
    numbers: Vec<Const>,
    starts: Vec<Const<u32>>,
    last_start: Const<u32>,
    piece: Wire,
    so_far: Wire,
    fast: WithEnable<Slicing>,
}

impl SlicedRam {
    pub fn new(target: Target, plan: &MemoryPlan) -> Self {
        let (address, word) = (Shape::counting_to(plan.depth - 1), unsigned(plan.width));
        let (slices, bits) = (plan.slices, plan.slice_bits());
        Self {
            tick: In::flag(),
            run: In::flag(),
            write: In::flag(),
            write_address: In::new(address),
            write_data: In::new(word),
            read_address: In::new(address),
            read_data: Out::new(word),
            number_bits: Const::new(slices.ilog2()),
            numbers: consts((0..slices).map(i128::from)),
            starts: consts((0..slices).map(|slice| slice * bits)),
            last_start: Const::new((slices - 1) * bits),
            piece: Wire::new(unsigned(bits)),
            so_far: Wire::new(unsigned((slices * bits).min(Shape::MAX_BITS))),
            fast: WithEnable::new(Slicing {
                slice: Reg::new(unsigned(slices.ilog2())),
                complete: Delay::flag(slices + Ram::latency(target, Storage::Block)),
                gathered: Reg::new(unsigned((slices - 1) * bits)),
                word: Reg::new(word),
                ram: Ram::new(target, Storage::Block, plan.depth * slices as usize, bits),
            }),
        }
    }
}

impl Logic for SlicedRam {
    #[hdl_gen]
    fn update(&mut self) {
        self.fast.enable.next = self.run.val();
        self.fast.slice.next = self.fast.slice.val() + 1;
        if self.tick.val() {
            self.fast.slice.next = 0;
        }
        for i in 0_usize..self.numbers.len() {
            if i == 0 || self.fast.slice.val() == self.numbers[i].val() {
                self.piece.next = self.write_data.val() >> self.starts[i].val();
            }
        }
        self.fast.ram.write.next = self.write.val();
        self.fast.ram.write_data.next = self.piece.val();
        self.fast.ram.write_address.next =
            (self.write_address.val() << self.number_bits.val()) | self.fast.slice.val();
        self.fast.ram.read_address.next =
            (self.read_address.val() << self.number_bits.val()) | self.fast.slice.val();

        self.so_far.next =
            (self.fast.ram.read_data.val() << self.last_start.val()) | self.fast.gathered.val();
        self.fast.gathered.next = self.so_far.val() >> self.starts[1].val();
        self.fast.complete.next = self.tick.val();
        if self.fast.complete.val() {
            self.fast.word.next = self.so_far.val();
        }
        self.read_data.next = self.fast.word.val();
    }
}
