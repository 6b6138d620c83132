//! Changes the frame size between frames.

use super::io::{Control, ControlDelay, Io, Sample, SampleDelay, SampleReg};
use crate::config::Config;
use crate::plan::{Step, TagLayout};
use crate::rtl::*;

/// More beats than the registers and FIFOs of any pipeline hold.
const PIPELINE_BEATS: usize = 1024;

/// All later steps work at one size, `next_cut`. The first beat of a frame that asks for another
/// waits here until the earlier frames have left, and the steps have seen the new size.
#[derive(LogicBlock)]
pub struct SizeGate {
    label: Label,
    pub io: Io,
    rest_at: Const<u32>,
    waiting: Reg<bool>,
    valid: Reg<bool>,
    last: Reg<bool>,
    position: Reg,
    tag: Reg,
    sample: SampleReg,
    passing: Wire<bool>,
    entered: Wire<bool>,
    frames_in_flight: WithEnable<Reg>,
    /// Counts the ticks since the pipeline was found empty.
    settling: Reg,
    current_cut: Reg,
    control: ControlDelay,
    data: SampleDelay,
}

impl SizeGate {
    pub fn new(config: &Config, step: &Step) -> Self {
        let (tag, sample) = (TagLayout::of(config), Sample::of(&step.input));
        let mut io = Io::new(config, step, Control::Aligned);
        io.hold = Out::flag();
        io.next_cut = Out::new(unsigned(tag.cut));
        let frames = Shape::counting_to(4 + PIPELINE_BEATS / config.min_size);
        Self {
            label: Label::module(
                "size_gate",
                "Holds a frame of a new size until the earlier ones have left.",
            ),
            io,
            rest_at: Const::new(tag.resized + tag.cut),
            waiting: Reg::flag().reset_to(false),
            valid: Reg::flag().reset_to(false),
            last: Reg::flag(),
            position: Reg::new(unsigned(step.input.position_bits)),
            tag: Reg::new(unsigned(step.input.tag_bits)),
            sample: sample.register(),
            passing: Wire::flag(),
            entered: Wire::flag(),
            frames_in_flight: WithEnable::new(Reg::new(frames).reset_to(0)),
            settling: Reg::new(unsigned(2)).reset_to(0),
            current_cut: Reg::new(unsigned(tag.cut)).reset_to(0),
            control: ControlDelay::new(&step.output, 1),
            data: sample.delay(1),
        }
    }
}

impl Logic for SizeGate {
    #[hdl_gen]
    fn update(&mut self) {
        self.io.hold.next = self.waiting.val();
        self.io.next_cut.next = self.current_cut.val();
        if !self.waiting.val() {
            self.waiting.next = self.io.valid_in.val() && self.io.tag_in.val().get_bit(0);
            self.valid.next = self.io.valid_in.val();
            self.last.next = self.io.last_in.val();
            self.position.next = self.io.position_in.val();
            self.tag.next = self.io.tag_in.val();
            self.sample.re.next = self.io.input[0].re.val();
            self.sample.im.next = self.io.input[0].im.val();
        } else if !self.frames_in_flight.val().any() {
            self.settling.next = self.settling.val() + 1;
        }
        if self.settling.val() == 1 {
            self.current_cut.next = self.tag.val() >> 1;
        }
        if self.settling.val() == 3 {
            self.waiting.next = false;
        }

        // Frames leave on another section's ticks, so this count moves on every clock.
        self.passing.next = self.valid.val() && !self.waiting.val();
        self.entered.next = self.io.tick.val() && self.passing.val() && self.last.val();
        self.frames_in_flight.enable.next = self.entered.val() ^ self.io.drained.val();
        self.frames_in_flight.next =
            self.frames_in_flight.val() + (-self.io.drained.val().to_bits() | 1);

        self.control.valid.next = self.passing.val();
        self.control.last.next = self.last.val();
        self.control.position.next = self.position.val();
        self.control.tag.next = self.tag.val() >> self.rest_at.val();
        self.data.re.next = self.sample.re.val();
        self.data.im.next = self.sample.im.val();
        self.io.valid_out.next = self.control.valid.val();
        self.io.last_out.next = self.control.last.val();
        self.io.position_out.next = self.control.position.val();
        self.io.tag_out.next = self.control.tag.val();
        self.io.output[0].re.next = self.data.re.val();
        self.io.output[0].im.next = self.data.im.val();
    }
}
