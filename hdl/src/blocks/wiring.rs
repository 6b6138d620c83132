//! Steps that change no value.

use super::io::{Control, Io, Sample, SampleDelay};
use crate::config::Config;
use crate::plan::Step;
use crate::rtl::*;

#[derive(LogicBlock)]
pub struct Lead {
    label: Label,
    pub io: Io,
    data: Vec<SampleDelay>,
}

impl Lead {
    pub fn new(config: &Config, step: &Step) -> Self {
        Self {
            label: Label::module("lead", "Delays the data, so that control runs ahead of it."),
            io: Io::new(config, step, Control::Passed),
            data: many(step.output.lanes, || {
                Sample::of(&step.output).delay(step.output.lead)
            }),
        }
    }
}

impl Logic for Lead {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.data.len() {
            self.data[i].re.next = self.io.input[i].re.val();
            self.data[i].im.next = self.io.input[i].im.val();
            self.data[i].flag.next = self.io.input[i].flag.val();
            self.io.output[i].re.next = self.data[i].re.val();
            self.io.output[i].im.next = self.data[i].im.val();
            self.io.output[i].flag.next = self.data[i].flag.val();
        }
    }
}

#[derive(LogicBlock)]
pub struct Swap {
    label: Label,
    pub io: Io,
    by_tag: Const<bool>,
    inverse: Delay<bool>,
    result: Vec<SampleDelay>,
}

impl Swap {
    pub fn new(config: &Config, step: &Step, by_tag: bool) -> Self {
        let purpose = "Exchanges real and imaginary parts. At both ends, that makes the transform an inverse.";
        Self {
            label: Label::module("swap", purpose),
            io: Io::new(config, step, Control::Passed),
            by_tag: Const::new(by_tag),
            inverse: Delay::flag(step.input.lead),
            result: many(step.output.lanes, || {
                Sample::of(&step.output).delay(by_tag.into())
            }),
        }
    }
}

impl Logic for Swap {
    #[hdl_gen]
    fn update(&mut self) {
        self.inverse.next = self.io.tag_in.val().get_bit(0);
        for i in 0_usize..self.result.len() {
            if !self.by_tag.val() || self.inverse.val() {
                self.result[i].re.next = self.io.input[i].im.val();
                self.result[i].im.next = self.io.input[i].re.val();
            } else {
                self.result[i].re.next = self.io.input[i].re.val();
                self.result[i].im.next = self.io.input[i].im.val();
            }
            self.result[i].flag.next = self.io.input[i].flag.val();
            self.io.output[i].re.next = self.result[i].re.val();
            self.io.output[i].im.next = self.result[i].im.val();
            self.io.output[i].flag.next = self.result[i].flag.val();
        }
    }
}
