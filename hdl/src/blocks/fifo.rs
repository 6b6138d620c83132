//! The small FIFO that covers the time a stall takes to reach a section.

use super::io::{Sample, SampleIn, SampleOut, SampleReg};
use super::memory::Memory;
use crate::config::Config;
use crate::plan::{MemoryPlan, Stream};
use crate::rtl::*;

/// Element 0 of `input` and `output` carries position, tag and last; the lanes follow.
#[derive(LogicBlock)]
pub struct Fifo {
    label: Label,
    pub push: In<bool>,
    pub input: Vec<SampleIn>,
    /// Falls early enough for what is still on its way to fit.
    pub room: Out<bool>,
    pub valid: OutReg<bool>,
    pub ready: In<bool>,
    pub output: Vec<SampleOut>,
    /// The entry that asks for a stall: the last of the lower half, but never the first.
    stalling_entry: Const<u32>,
    /// One set bit for each entry, from the bottom.
    level: Reg,
    write_at: Reg,
    read_at: Reg,
    advance: Wire<bool>,
    pop: Wire<bool>,
    entries: Vec<Memory>,
    head: Vec<SampleReg>,
}

impl Fifo {
    pub fn new(config: &Config, stream: &Stream, plan: &MemoryPlan) -> Self {
        let control = Sample {
            re: unsigned(stream.position_bits),
            im: unsigned(stream.tag_bits),
            is_flagged: true,
        };
        let samples = [vec![control], vec![Sample::of(stream); stream.lanes]].concat();
        let unclocked = MemoryPlan {
            registers_after: 0,
            ..*plan
        };
        let pointer = || Reg::new(Shape::counting_to(plan.depth - 1)).reset_to(0);
        Self {
            label: Label::module(
                "fifo",
                "Takes the beats that arrive while a stall is on its way.",
            ),
            push: In::flag(),
            input: samples.iter().map(|sample| sample.input()).collect(),
            room: Out::flag(),
            valid: OutReg::flag().reset_to(false),
            ready: In::flag(),
            output: samples.iter().map(|sample| sample.output()).collect(),
            stalling_entry: Const::new((plan.depth as u32 / 2 - 1).max(1)),
            level: Reg::new(unsigned(plan.depth as u32)).reset_to(0),
            write_at: pointer(),
            read_at: pointer(),
            advance: Wire::flag(),
            pop: Wire::flag(),
            entries: samples
                .iter()
                .map(|sample| Memory::new(config, &unclocked, *sample))
                .collect(),
            head: samples.iter().map(|sample| sample.register()).collect(),
        }
    }
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        self.room.next = !self.level.val().get_bit(self.stalling_entry.val());
        self.advance.next = self.ready.val() || !self.valid.val();
        self.pop.next = self.advance.val() && self.level.val().get_bit(0);
        if self.push.val() && !self.pop.val() {
            self.level.next = (self.level.val() << 1) | 1;
        } else if self.pop.val() && !self.push.val() {
            self.level.next = self.level.val() >> 1;
        }
        if self.push.val() {
            self.write_at.next = self.write_at.val() + 1;
        }
        if self.pop.val() {
            self.read_at.next = self.read_at.val() + 1;
        }
        if self.advance.val() {
            self.valid.next = self.level.val().get_bit(0);
        }
        for i in 0_usize..self.entries.len() {
            self.entries[i].write.next = self.push.val();
            self.entries[i].write_address.next = self.write_at.val();
            self.entries[i].read_address.next = self.read_at.val();
            self.entries[i].data_in.re.next = self.input[i].re.val();
            self.entries[i].data_in.im.next = self.input[i].im.val();
            self.entries[i].data_in.flag.next = self.input[i].flag.val();
            if self.advance.val() {
                self.head[i].re.next = self.entries[i].data_out.re.val();
                self.head[i].im.next = self.entries[i].data_out.im.val();
                self.head[i].flag.next = self.entries[i].data_out.flag.val();
            }
            self.output[i].re.next = self.head[i].re.val();
            self.output[i].im.next = self.head[i].im.val();
            self.output[i].flag.next = self.head[i].flag.val();
        }
    }
}
