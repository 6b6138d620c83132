//! The memory that returns an adder's results to it.

use pipefft_rtl::*;

use super::block::Memory;
use super::plan::MemoryPlan;
use crate::parts::context::Context;
use crate::stream::Sample;
use crate::target::Storage;

/// Either a [`Memory`], or a shift register whose words each move when their bit of `shifts` is set.
/// The adder's own register is the first word of that, so a line of one word is a wire.
#[derive(LogicBlock)]
pub struct DelayLine {
    pub write: In<bool>,
    pub write_address: In,
    pub read_address: In,
    pub shifts: In,
    pub data_in: Sample<In>,
    pub data_out: Sample<Out>,
    shifts_on_write: Const<bool>,
    memory: Maybe<Memory>,
    word: Vec<Sample<Reg>>,
}

impl DelayLine {
    pub fn new(context: &Context, plan: &MemoryPlan, sample: Sample<Shape>) -> Self {
        let memory = Some(plan).filter(|plan| plan.storage != Storage::Registers);
        Self::build(
            context,
            (memory, plan.depth),
            plan.shift_register_length(),
            sample,
        )
    }

    /// A line that is never a shift register. Without a plan it has one word, which it shows with no delay.
    pub fn addressed(context: &Context, plan: Option<MemoryPlan>, sample: Sample<Shape>) -> Self {
        let depth = plan.map_or(1, |plan| plan.depth);
        Self {
            shifts_on_write: Const::new(true),
            ..Self::build(
                context,
                (plan.as_ref(), depth),
                plan.is_none().into(),
                sample,
            )
        }
    }

    fn build(
        context: &Context,
        (memory, depth): (Option<&MemoryPlan>, usize),
        words: u32,
        sample: Sample<Shape>,
    ) -> Self {
        let address = Shape::counting_to(depth - 1);
        Self {
            write: In::flag(),
            write_address: In::new(address),
            read_address: In::new(address),
            shifts: In::new(unsigned(words)).optional(),
            data_in: sample.input(),
            data_out: sample.output(),
            shifts_on_write: Const::new(false),
            memory: Maybe::new(memory.map(|plan| Memory::new(context, plan))),
            word: many(words as usize, || sample.register()),
        }
    }
}

impl Logic for DelayLine {
    #[hdl_gen]
    fn update(&mut self) {
        if self.memory.present.val() {
            self.memory.write.next = self.write.val();
            self.memory.write_address.next = self.write_address.val();
            self.memory.write_data.next = self.data_in.packed().word;
            self.memory.read_address.next = self.read_address.val();
            self.data_out.unpacked().next = self.memory.read_data.val();
        } else {
            self.data_out.whole().next = self.data_in.val();
        }
        for i in 0_usize..self.word.len() {
            if self.shifts.val().get_bit(i) || (self.shifts_on_write.val() && self.write.val()) {
                if i == 0 {
                    self.word[i].whole().next = self.data_in.val();
                } else {
                    self.word[i].whole().next = self.word[i - 1].val();
                }
            }
            self.data_out.whole().next = self.word[i].val();
        }
    }
}
