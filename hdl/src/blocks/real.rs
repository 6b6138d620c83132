//! The two ends of the half-rate part of a real transform.

use super::io::{Control, Io, Sample, SampleReg};
use crate::config::Config;
use crate::plan::Step;
use crate::rtl::*;

/// Holds each pair of samples until the half-rate steps next move.
#[derive(LogicBlock)]
pub struct Pack {
    label: Label,
    pub io: Io,
    even: Reg,
    valid: Reg<bool>,
    last: Reg<bool>,
    position: Reg,
    pair: SampleReg,
}

impl Pack {
    pub fn new(config: &Config, step: &Step) -> Self {
        Self {
            label: Label::module(
                "pack",
                "Makes one complex sample of an even and an odd real one.",
            ),
            io: Io::new(config, step, Control::Aligned),
            even: Reg::new(step.input.part),
            valid: Reg::flag().reset_to(false),
            last: Reg::flag(),
            position: Reg::new(unsigned(step.output.position_bits)),
            pair: Sample::of(&step.output).register(),
        }
    }
}

impl Logic for Pack {
    #[hdl_gen]
    fn update(&mut self) {
        if self.io.valid_in.val() {
            self.even.next = self.io.input[0].re.val();
        }
        if self.io.valid_in.val() && self.io.position_in.val().get_bit(0) {
            self.valid.next = true;
            self.last.next = self.io.last_in.val();
            self.position.next = self.io.position_in.val() >> 1;
            self.pair.re.next = self.even.val();
            self.pair.im.next = self.io.input[0].re.val();
        } else if self.io.half_tick.val() {
            self.valid.next = false;
        }
        self.io.valid_out.next = self.valid.val();
        self.io.last_out.next = self.last.val();
        self.io.position_out.next = self.position.val();
        self.io.output[0].re.next = self.pair.re.val();
        self.io.output[0].im.next = self.pair.im.val();
    }
}

/// Each bin is the sum of the two lanes. The bin at half the sample rate is their difference at
/// DC; it leaves in the idle tick after the frame's last beat.
#[derive(LogicBlock)]
pub struct Merge {
    label: Label,
    pub io: Io,
    last_bin: Const,
    taking: Wire<bool>,
    at_dc: Reg<bool>,
    appending: Reg<bool>,
    nyquist: Reg,
    valid: Reg<bool>,
    last: Reg<bool>,
    position: Reg,
    bin: SampleReg,
}

impl Merge {
    pub fn new(config: &Config, step: &Step) -> Self {
        let purpose = "Adds the transforms of the even and the odd samples, and appends the bin at half the\n\
                       sample rate.";
        Self {
            label: Label::module("merge", purpose),
            io: Io::new(config, step, Control::Aligned),
            last_bin: Const::new(config.size as i128 / 2),
            taking: Wire::flag(),
            at_dc: Reg::flag().reset_to(true),
            appending: Reg::flag().reset_to(false),
            nyquist: Reg::new(step.output.part),
            valid: Reg::flag().reset_to(false),
            last: Reg::flag(),
            position: Reg::new(unsigned(step.output.position_bits)),
            bin: Sample::of(&step.output).register(),
        }
    }
}

impl Logic for Merge {
    #[hdl_gen]
    fn update(&mut self) {
        self.taking.next = self.io.valid_in.val() && self.io.half_tick.val();
        if self.taking.val() {
            self.at_dc.next = self.io.last_in.val();
        }
        // The previous frame's value has left by the time that this frame's is on the lanes.
        if self.at_dc.val() {
            self.nyquist.next = self.io.input[0].re.val() - self.io.input[1].re.val();
        }
        self.appending.next = self.taking.val() && self.io.last_in.val();
        self.valid.next = self.taking.val() || self.appending.val();
        self.last.next = self.appending.val();
        if self.appending.val() {
            self.position.next = self.last_bin.val();
            self.bin.re.next = self.nyquist.val();
            self.bin.im.next = 0;
        } else {
            self.position.next = self.io.position_in.val();
            self.bin.re.next = self.io.input[0].re.val() + self.io.input[1].re.val();
            self.bin.im.next = self.io.input[0].im.val() + self.io.input[1].im.val();
        }
        self.io.valid_out.next = self.valid.val();
        self.io.last_out.next = self.last.val();
        self.io.position_out.next = self.position.val();
        self.io.output[0].re.next = self.bin.re.val();
        self.io.output[0].im.next = self.bin.im.val();
    }
}
