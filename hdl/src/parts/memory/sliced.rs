//! A block RAM that takes each word in slices, over the clocks between two ticks. With one port, it
//! first reads all slices and then writes them.

use pipefft_rtl::*;

use super::cells::Ram;
use super::plan::MemoryPlan;
use crate::parts::context::Context;
use crate::target::Storage;

bundle! {
    /// What moves on every clock. Spare clocks repeat the same reads and writes, to no effect.
    struct Slicing {
        slot: Reg,
        /// High as a word's last slice comes out of the RAM.
        complete: Delay<bool>,
        gathered: Reg,
        word: Reg,
        ram: Ram,
    }
}

#[derive(LogicBlock)]
pub struct SlicedRam {
    tick: LinkIn<bool>,
    run: LinkIn<bool>,
    pub write: In<bool>,
    pub write_address: In,
    pub write_data: In,
    pub read_address: In,
    pub read_data: Out,
    is_single_port: Const<bool>,
    number_bits: Const<u32>,
    numbers: Vec<Const>,
    starts: Vec<Const<u32>>,
    slice_bits: Const<u32>,
    last_start: Const<u32>,
    slice: Wire,
    chosen: Wire,
    so_far: Wire,
    fast: WithEnable<Slicing>,
}

impl SlicedRam {
    pub fn new(context: &Context, plan: &MemoryPlan) -> Self {
        let (address, word) = (Shape::counting_to(plan.depth - 1), unsigned(plan.width));
        let (slices, bits) = (plan.slices, plan.slice_bits());
        Self {
            tick: context.tick.receiver(),
            run: context.run.receiver(),
            write: In::flag(),
            write_address: In::new(address),
            write_data: In::new(word),
            read_address: In::new(address),
            read_data: Out::new(word),
            is_single_port: Const::new(plan.is_single_port),
            number_bits: Const::new(slices.ilog2()),
            numbers: consts((0..slices).map(i128::from)),
            starts: consts((0..slices).map(|slice| slice * bits)),
            slice_bits: Const::new(bits),
            last_start: Const::new((slices - 1) * bits),
            slice: Wire::new(unsigned(slices.ilog2())),
            chosen: Wire::new(unsigned(bits)),
            so_far: Wire::new(unsigned((slices * bits).min(Shape::MAX_BITS))),
            fast: WithEnable::new(Slicing {
                slot: Reg::new(unsigned(plan.slots.ilog2())),
                complete: Delay::flag(slices + Ram::latency(context.family, Storage::Block)),
                gathered: Reg::new(unsigned((slices - 1) * bits)),
                word: Reg::new(word),
                ram: Ram::for_slices(context.family, plan),
            }),
        }
    }
}

impl Logic for SlicedRam {
    #[hdl_gen]
    fn update(&mut self) {
        self.fast.enable.next = self.run.val();
        self.fast.slot.next = self.fast.slot.val() + 1;
        if self.tick.val() {
            self.fast.slot.next = 0;
        }
        self.slice.next = self.fast.slot.val();
        for i in 0_usize..self.numbers.len() {
            if i == 0 || self.slice.val() == self.numbers[i].val() {
                self.chosen.next = self.write_data.val() >> self.starts[i].val();
            }
        }
        self.fast.ram.write.next = self.write.val()
            && (!self.is_single_port.val() || self.fast.slot.val().get_bit(self.number_bits.val()));
        self.fast.ram.write_data.next = self.chosen.val();
        self.fast.ram.write_address.next =
            (self.write_address.val() << self.number_bits.val()) | self.slice.val();
        self.fast.ram.read_address.next =
            (self.read_address.val() << self.number_bits.val()) | self.slice.val();

        self.so_far.next =
            (self.fast.ram.read_data.val() << self.last_start.val()) | self.fast.gathered.val();
        self.fast.gathered.next = self.so_far.val() >> self.slice_bits.val();
        self.fast.complete.next = self.tick.val();
        if self.fast.complete.val() {
            self.fast.word.next = self.so_far.val();
        }
        self.read_data.next = self.fast.word.val();
    }
}
