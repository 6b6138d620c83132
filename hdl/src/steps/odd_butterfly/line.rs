//! One delay line of an odd butterfly.

use pipefft_rtl::*;

use crate::parts::Context;
use crate::parts::memory::{Memory, MemoryPlan};
use crate::stream::Sample;

/// A memory of samples. Without a plan it has one word, and shows it with no delay.
#[derive(LogicBlock)]
pub struct Line {
    pub write: In<bool>,
    pub write_address: In,
    pub read_address: In,
    pub data_in: Sample<In>,
    pub data_out: Sample<Out>,
    memory: Maybe<Memory>,
    word: Sample<Reg>,
}

impl Line {
    pub fn new(context: &Context, plan: Option<MemoryPlan>, sample: Sample<Shape>) -> Self {
        let address = Shape::counting_to(plan.map_or(0, |plan| plan.depth - 1));
        Self {
            write: In::flag(),
            write_address: In::new(address),
            read_address: In::new(address),
            data_in: sample.input(),
            data_out: sample.output(),
            memory: Maybe::new(plan.map(|plan| Memory::new(context, &plan))),
            word: sample.register(),
        }
    }
}

impl Logic for Line {
    #[hdl_gen]
    fn update(&mut self) {
        if self.memory.present.val() {
            self.memory.write.next = self.write.val();
            self.memory.write_address.next = self.write_address.val();
            self.memory.write_data.next = self.data_in.packed().word;
            self.memory.read_address.next = self.read_address.val();
            self.data_out.unpacked().next = self.memory.read_data.val();
        } else {
            if self.write.val() {
                self.word.whole().next = self.data_in.val();
            }
            self.data_out.whole().next = self.word.val();
        }
    }
}
