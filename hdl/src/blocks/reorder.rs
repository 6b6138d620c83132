//! The one-frame memory that reorders bins and adds a cyclic prefix.
//!
//! A frame is written to the addresses that the one before is just leaving. So frame `f` lies at the
//! output order applied `f` times, which repeats after four frames.

use super::io::{Control, FrameEnd, Io, Sample, SampleDelay, bundle};
use super::memory::Memory;
use super::sweep::Sweep;
use crate::config::Config;
use crate::plan::{ReorderPlan, Step, TagLayout};
use crate::rtl::*;

/// Each lane's address for a position, in the pattern of frame number `frame`.
#[derive(LogicBlock)]
struct Addresses {
    position: In,
    frame: In,
    cut: In,
    address: Vec<OutReg>,
    reversed_sources: Vec<Const<u32>>,
    kept: Const,
    flips: Vec<Const>,
    /// Whether reversal moves the flipped bit, which is then the highest, to the bottom.
    reverses_flip: Const<bool>,
    low_reversed: Wire,
    plain: Delay,
    reversed: Delay,
    pattern: Delay,
    unflipped: Wire,
    flip: Vec<Wire>,
    reversed_flip: Vec<Wire>,
}

impl Addresses {
    fn new(config: &Config, plan: &ReorderPlan, bits: u32) -> Self {
        let (shape, lanes, wait) = (unsigned(bits), plan.flips.len(), plan.address_latency - 1);
        Self {
            position: In::new(shape),
            frame: In::new(unsigned(2)),
            cut: In::new(unsigned(TagLayout::of(config).cut)),
            address: many(lanes, || OutReg::new(shape)),
            reversed_sources: consts((0..plan.reversed_bits).rev()),
            kept: Const::new(low_mask(bits) & !low_mask(plan.reversed_bits)),
            flips: consts(plan.flips.iter().map(|&flip| i128::from(flip))),
            reverses_flip: Const::new(plan.reversed_bits == bits),
            low_reversed: Wire::new(unsigned(plan.reversed_bits)),
            plain: Delay::new(shape, wait),
            reversed: Delay::new(shape, wait),
            pattern: Delay::new(unsigned(2), wait),
            unflipped: Wire::new(shape),
            flip: many(lanes, || Wire::new(shape)),
            reversed_flip: many(lanes, || Wire::new(shape)),
        }
    }
}

impl Logic for Addresses {
    #[hdl_gen]
    fn update(&mut self) {
        self.low_reversed.next = 0;
        for i in 0_usize..self.reversed_sources.len() {
            self.low_reversed.next = self.low_reversed.val()
                | (self
                    .position
                    .val()
                    .get_bit(self.reversed_sources[i].val())
                    .to_bits()
                    << i);
        }
        self.plain.next = self.position.val();
        self.reversed.next =
            (self.low_reversed.val() >> self.cut.val()) | (self.position.val() & self.kept.val());
        self.pattern.next = self.frame.val();
        if self.pattern.val().get_bit(0) {
            self.unflipped.next = self.reversed.val();
        } else {
            self.unflipped.next = self.plain.val();
        }
        for i in 0_usize..self.flips.len() {
            self.flip[i].next = self.flips[i].val() >> self.cut.val();
            if self.reverses_flip.val() {
                self.reversed_flip[i].next = self.flips[i].val().any().to_bits();
            } else {
                self.reversed_flip[i].next = self.flip[i].val();
            }
            // Over four frames: neither, the reversed flip, both, the flip.
            self.address[i].next = self.unflipped.val()
                ^ (self.flip[i].val() & -self.pattern.val().get_bit(1).to_bits())
                ^ (self.reversed_flip[i].val()
                    & -(self.pattern.val().get_bit(0) ^ self.pattern.val().get_bit(1)).to_bits());
        }
    }
}

bundle! {
    /// Takes a word past the memory when it is read in the clock that writes it.
    struct Forwarding {
        collides: Delay<bool>,
        written: SampleDelay,
    }
}

bundle! {
    struct Lane {
        arriving: SampleDelay,
        write_at: Reg,
        memory: Memory,
        forwarding: Maybe<Forwarding>,
        result: SampleDelay,
    }
}

#[derive(LogicBlock)]
pub struct Reorder {
    label: Label,
    pub io: Io,
    prefix_bits: Const<u32>,
    end: FrameEnd,
    taking: Wire<bool>,
    closing: Wire<bool>,
    frame: Reg,
    frame_tag: Reg,
    /// A clock behind the read of the same address.
    write: Delay<bool>,
    sweep: Sweep,
    writing: Addresses,
    reading: Addresses,
    lane: Vec<Lane>,
}

impl Reorder {
    pub fn new(config: &Config, step: &Step, plan: &ReorderPlan) -> Self {
        let (sample, bits, prefix) = (
            Sample::of(&step.input),
            step.input.time_bits,
            TagLayout::of(config).prefix,
        );
        let forwarding = || Forwarding {
            collides: Delay::flag(plan.memory.latency),
            written: sample.delay(plan.memory.latency),
        };
        let too_early = step.output.lead.saturating_sub(plan.read_latency());
        let lane = || Lane {
            arriving: sample.delay(plan.address_latency + 1 - step.input.lead),
            write_at: Reg::new(unsigned(bits)),
            memory: Memory::new(config, &plan.memory, sample),
            forwarding: Maybe::when(plan.forwards, forwarding),
            result: sample.delay(u32::from(plan.forwards) + too_early),
        };
        let mut io = Io::new(config, step, Control::Early);
        io.hold = Out::flag_if(step.kind.can_hold(config));
        let purpose = "Stores a frame and reads it in the output's order. The next frame is written where\n\
                       this one has just been read, so the address pattern changes from frame to frame.";
        Self {
            label: Label::module("reorder", purpose),
            io,
            prefix_bits: Const::new(prefix),
            end: FrameEnd::new(config, &step.input, bits),
            taking: Wire::flag(),
            closing: Wire::flag(),
            frame: Reg::new(unsigned(2)).reset_to(0),
            frame_tag: Reg::new(unsigned(step.output.tag_bits)),
            write: Delay::flag(plan.address_latency + 1),
            sweep: Sweep::new(bits, prefix),
            writing: Addresses::new(config, plan, bits),
            reading: Addresses::new(config, plan, bits),
            lane: many(step.input.lanes, lane),
        }
    }
}

impl Logic for Reorder {
    #[hdl_gen]
    fn update(&mut self) {
        // The prefix is read from the whole frame, so the next one must not start to replace it.
        self.io.hold.next = self.sweep.in_prefix.val();
        self.taking.next = self.io.valid_in.val() && !self.sweep.in_prefix.val();
        self.closing.next = self.taking.val() && self.io.last_in.val();
        if self.closing.val() {
            self.frame.next = self.frame.val() + 1;
            self.frame_tag.next = self.io.tag_in.val() >> self.prefix_bits.val();
        }
        self.end.mask.next = self.end.full.val() >> self.io.cut.val();
        self.sweep.start.next = self.closing.val();
        self.sweep.prefix.next = self.io.tag_in.val();
        self.sweep.mask.next = self.end.mask.val();
        self.io.valid_out.next = self.sweep.valid.val();
        self.io.last_out.next = self.sweep.last.val();
        self.io.position_out.next = self.sweep.position.val();
        self.io.tag_out.next = self.frame_tag.val();

        self.write.next = self.taking.val();
        self.writing.position.next = self.io.position_in.val();
        self.writing.frame.next = self.frame.val();
        self.writing.cut.next = self.io.cut.val();
        self.reading.position.next = self.sweep.position.val();
        self.reading.frame.next = self.frame.val();
        self.reading.cut.next = self.io.cut.val();

        for i in 0_usize..self.lane.len() {
            self.lane[i].arriving.re.next = self.io.input[i].re.val();
            self.lane[i].arriving.im.next = self.io.input[i].im.val();
            self.lane[i].arriving.flag.next = self.io.input[i].flag.val();
            self.lane[i].write_at.next = self.writing.address[i].val();
            self.lane[i].memory.tick.next = self.io.tick.val();
            self.lane[i].memory.run.next = self.io.run.val();
            self.lane[i].memory.write.next = self.write.val();
            self.lane[i].memory.write_address.next = self.lane[i].write_at.val();
            self.lane[i].memory.read_address.next = self.reading.address[i].val();
            self.lane[i].memory.data_in.re.next = self.lane[i].arriving.re.val();
            self.lane[i].memory.data_in.im.next = self.lane[i].arriving.im.val();
            self.lane[i].memory.data_in.flag.next = self.lane[i].arriving.flag.val();

            self.lane[i].result.re.next = self.lane[i].memory.data_out.re.val();
            self.lane[i].result.im.next = self.lane[i].memory.data_out.im.val();
            self.lane[i].result.flag.next = self.lane[i].memory.data_out.flag.val();
            if self.lane[i].forwarding.present.val() {
                self.lane[i].forwarding.collides.next = self.write.val()
                    && self.lane[i].write_at.val() == self.reading.address[i].val();
                self.lane[i].forwarding.written.re.next = self.lane[i].arriving.re.val();
                self.lane[i].forwarding.written.im.next = self.lane[i].arriving.im.val();
                self.lane[i].forwarding.written.flag.next = self.lane[i].arriving.flag.val();
                if self.lane[i].forwarding.collides.val() {
                    self.lane[i].result.re.next = self.lane[i].forwarding.written.re.val();
                    self.lane[i].result.im.next = self.lane[i].forwarding.written.im.val();
                    self.lane[i].result.flag.next = self.lane[i].forwarding.written.flag.val();
                }
            }
            self.io.output[i].re.next = self.lane[i].result.re.val();
            self.io.output[i].im.next = self.lane[i].result.im.val();
            self.io.output[i].flag.next = self.lane[i].result.flag.val();
        }
    }
}
