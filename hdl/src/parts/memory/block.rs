//! A memory as its plan describes it.

use pipefft_rtl::*;

use super::cells::Ram;
use super::plan::MemoryPlan;
use super::sliced::SlicedRam;
use crate::parts::context::Context;

/// Gives the word at `read_address` [`MemoryPlan::latency`] ticks later.
#[derive(LogicBlock)]
pub struct Memory {
    pub write: In<bool>,
    pub write_address: In,
    pub write_data: In,
    pub read_address: In,
    pub read_data: Out,
    writing: Delay<bool>,
    writing_at: Delay,
    word_in: Delay,
    reading_at: Delay,
    word_out: Delay,
    spilled_at: Const<u32>,
    stored: Wire,
    spilled: Delay,
    whole: Maybe<Ram>,
    sliced: Maybe<SlicedRam>,
    spill: Maybe<Ram>,
}

impl Memory {
    pub fn new(context: &Context, plan: &MemoryPlan) -> Self {
        let (address, word) = (Shape::counting_to(plan.depth - 1), unsigned(plan.width));
        let (family, stored) = (context.family, plan.width - plan.spilled_bits);
        let spill_storage = plan.spill_storage(family);
        let spill = || Ram::new(family, spill_storage, plan.depth, plan.spilled_bits);
        Self {
            write: In::flag(),
            write_address: In::new(address),
            write_data: In::new(word),
            read_address: In::new(address),
            read_data: Out::new(word),
            writing: Delay::flag(plan.registers_before),
            writing_at: Delay::new(address, plan.registers_before),
            word_in: Delay::new(word, plan.registers_before),
            reading_at: Delay::new(address, plan.registers_before),
            word_out: Delay::new(word, plan.registers_after),
            spilled_at: Const::new(stored),
            stored: Wire::new(unsigned(stored)),
            spilled: Delay::new(
                unsigned(plan.spilled_bits),
                Ram::latency(family, plan.storage)
                    .saturating_sub(Ram::latency(family, spill_storage)),
            ),
            whole: Maybe::when(plan.slots == 1, || Ram::for_slices(family, plan)),
            sliced: Maybe::when(plan.slots > 1, || SlicedRam::new(context, plan)),
            spill: Maybe::when(plan.spilled_bits > 0, spill),
        }
    }
}

impl Logic for Memory {
    #[hdl_gen]
    fn update(&mut self) {
        self.writing.next = self.write.val();
        self.writing_at.next = self.write_address.val();
        self.reading_at.next = self.read_address.val();
        self.word_in.next = self.write_data.val();
        if self.whole.present.val() {
            self.whole.write.next = self.writing.val();
            self.whole.write_address.next = self.writing_at.val();
            self.whole.write_data.next = self.word_in.val();
            self.whole.read_address.next = self.reading_at.val();
            self.stored.next = self.whole.read_data.val();
        } else {
            self.sliced.write.next = self.writing.val();
            self.sliced.write_address.next = self.writing_at.val();
            self.sliced.write_data.next = self.word_in.val();
            self.sliced.read_address.next = self.reading_at.val();
            self.stored.next = self.sliced.read_data.val();
        }
        if self.spill.present.val() {
            self.spill.write.next = self.writing.val();
            self.spill.write_address.next = self.writing_at.val();
            self.spill.write_data.next = self.word_in.val() >> self.spilled_at.val();
            self.spill.read_address.next = self.reading_at.val();
            self.spilled.next = self.spill.read_data.val();
        }
        self.word_out.next = (self.spilled.val() << self.spilled_at.val()) | self.stored.val();
        self.read_data.next = self.word_out.val();
    }
}
