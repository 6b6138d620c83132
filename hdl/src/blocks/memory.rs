//! Memories of samples.

use super::io::{Sample, SampleIn, SampleOut, SampleReg};
use super::sliced_ram::SlicedRam;
use crate::cells::{Ram, Storage};
use crate::config::Config;
use crate::plan::MemoryPlan;
use crate::rtl::*;

/// One lane's samples, each packed into a word, with the registers that the plan puts around them.
#[derive(LogicBlock)]
pub struct Memory {
    /// The step's, for a memory that stores words in slices.
    pub tick: In<bool>,
    pub run: In<bool>,
    pub write: In<bool>,
    pub write_address: In,
    pub data_in: SampleIn,
    pub read_address: In,
    pub data_out: SampleOut,
    re_mask: Const,
    im_mask: Const,
    im_at: Const<u32>,
    flag_at: Const<u32>,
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
    pub fn new(config: &Config, plan: &MemoryPlan, sample: Sample) -> Self {
        let (address, word) = (Shape::counting_to(plan.depth - 1), unsigned(sample.bits()));
        let (target, stored) = (config.target, word.bits - plan.spilled_bits);
        let spill = || {
            Ram::new(
                target,
                MemoryPlan::small_storage(target),
                plan.depth,
                plan.spilled_bits,
            )
        };
        Self {
            tick: In::flag().optional(),
            run: In::flag().optional(),
            write: In::flag(),
            write_address: In::new(address),
            data_in: sample.input(),
            read_address: In::new(address),
            data_out: sample.output(),
            re_mask: Const::new(low_mask(sample.re.bits)),
            im_mask: Const::new(low_mask(sample.im.bits)),
            im_at: Const::new(sample.re.bits),
            flag_at: Const::new(sample.re.bits + sample.im.bits),
            writing: Delay::flag(plan.registers_before),
            writing_at: Delay::new(address, plan.registers_before),
            word_in: Delay::new(word, plan.registers_before),
            reading_at: Delay::new(address, plan.registers_before),
            word_out: Delay::new(word, plan.registers_after),
            spilled_at: Const::new(stored),
            stored: Wire::new(unsigned(stored)),
            spilled: Delay::new(
                unsigned(plan.spilled_bits),
                Ram::latency(target, plan.storage),
            ),
            whole: Maybe::when(plan.slices == 1, || {
                Ram::new(target, plan.storage, plan.depth, stored)
            }),
            sliced: Maybe::when(plan.slices > 1, || SlicedRam::new(target, plan)),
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
        self.word_in.next = (self.data_in.re.val() & self.re_mask.val())
            | ((self.data_in.im.val() & self.im_mask.val()) << self.im_at.val())
            | (self.data_in.flag.val().to_bits() << self.flag_at.val());
        if self.whole.present.val() {
            self.whole.write.next = self.writing.val();
            self.whole.write_address.next = self.writing_at.val();
            self.whole.write_data.next = self.word_in.val();
            self.whole.read_address.next = self.reading_at.val();
            self.stored.next = self.whole.read_data.val();
        } else {
            self.sliced.tick.next = self.tick.val();
            self.sliced.run.next = self.run.val();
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
        self.data_out.re.next = self.word_out.val();
        self.data_out.im.next = self.word_out.val() >> self.im_at.val();
        self.data_out.flag.next = self.word_out.val().get_bit(self.flag_at.val());
    }
}

/// Returns an adder's results to it: from a [`Memory`], or from a row of registers that each move
/// when their bit of `shifts` is set. The adder's own register starts that row.
#[derive(LogicBlock)]
pub struct DelayLine {
    pub tick: In<bool>,
    pub run: In<bool>,
    pub write: In<bool>,
    pub write_address: In,
    pub read_address: In,
    pub shifts: In,
    pub data_in: SampleIn,
    pub data_out: SampleOut,
    memory: Maybe<Memory>,
    row: Vec<SampleReg>,
}

impl DelayLine {
    /// The registers of the row, which is also the width of `shifts`.
    pub fn row_length(plan: &MemoryPlan) -> u32 {
        if plan.storage == Storage::Registers {
            plan.depth as u32 - 1
        } else {
            0
        }
    }

    pub fn new(config: &Config, plan: &MemoryPlan, sample: Sample) -> Self {
        let address = Shape::counting_to(plan.depth - 1);
        Self {
            tick: In::flag(),
            run: In::flag(),
            write: In::flag(),
            write_address: In::new(address),
            read_address: In::new(address),
            shifts: In::new(unsigned(Self::row_length(plan))),
            data_in: sample.input(),
            data_out: sample.output(),
            memory: Maybe::when(plan.storage != Storage::Registers, || {
                Memory::new(config, plan, sample)
            }),
            row: many(Self::row_length(plan) as usize, || sample.register()),
        }
    }
}

impl Logic for DelayLine {
    #[hdl_gen]
    fn update(&mut self) {
        if self.memory.present.val() {
            self.memory.tick.next = self.tick.val();
            self.memory.run.next = self.run.val();
            self.memory.write.next = self.write.val();
            self.memory.write_address.next = self.write_address.val();
            self.memory.read_address.next = self.read_address.val();
            self.memory.data_in.re.next = self.data_in.re.val();
            self.memory.data_in.im.next = self.data_in.im.val();
            self.memory.data_in.flag.next = self.data_in.flag.val();
            self.data_out.re.next = self.memory.data_out.re.val();
            self.data_out.im.next = self.memory.data_out.im.val();
            self.data_out.flag.next = self.memory.data_out.flag.val();
        } else {
            self.data_out.re.next = self.data_in.re.val();
            self.data_out.im.next = self.data_in.im.val();
            self.data_out.flag.next = self.data_in.flag.val();
        }
        for i in 0_usize..self.row.len() {
            if self.shifts.val().get_bit(i) {
                if i == 0 {
                    self.row[i].re.next = self.data_in.re.val();
                    self.row[i].im.next = self.data_in.im.val();
                    self.row[i].flag.next = self.data_in.flag.val();
                } else {
                    self.row[i].re.next = self.row[i - 1].re.val();
                    self.row[i].im.next = self.row[i - 1].im.val();
                    self.row[i].flag.next = self.row[i - 1].flag.val();
                }
            }
            self.data_out.re.next = self.row[i].re.val();
            self.data_out.im.next = self.row[i].im.val();
            self.data_out.flag.next = self.row[i].flag.val();
        }
    }
}
