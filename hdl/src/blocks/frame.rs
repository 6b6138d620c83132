//! Counts beats into frames.

use super::io::{Control, Io, Sample, SampleDelay};
use crate::config::Config;
use crate::plan::{Step, TagLayout};
use crate::rtl::*;

/// `last_in` is the sender's `tlast`, which is only checked. The lowest bit of `tag_in` says that
/// the request had to be clamped.
#[derive(LogicBlock)]
pub struct Frame {
    label: Label,
    pub io: Io,
    full: Const,
    is_resizable: Const<bool>,
    request_at: Const<u32>,
    asked_cut: Wire,
    valid: Reg<bool>,
    /// These describe the latest beat, so a frame starts wherever `last` is set.
    last: Reg<bool>,
    position: Reg,
    request: Reg,
    current_cut: Reg,
    resized: Reg<bool>,
    mask: Wire,
    short_mask: Reg,
    tlast: Reg<bool>,
    clamped: Reg<bool>,
    error: WithEnable<Reg<bool>>,
    data: Vec<SampleDelay>,
}

impl Frame {
    pub fn new(config: &Config, step: &Step) -> Self {
        let (tag, position) = (TagLayout::of(config), unsigned(step.input.time_bits));
        let mut io = Io::new(config, step, Control::Aligned);
        io.frame_error = Out::flag();
        Self {
            label: Label::module(
                "frame",
                "Counts beats into frames, and checks tlast against the count.",
            ),
            io,
            full: Const::new(position.max()),
            is_resizable: Const::new(tag.cut > 0),
            request_at: Const::new(tag.resized),
            asked_cut: Wire::new(unsigned(tag.cut)),
            valid: Reg::flag().reset_to(false),
            last: Reg::flag().reset_to(true),
            position: Reg::new(position),
            request: Reg::new(unsigned(tag.bits() - tag.resized)),
            current_cut: Reg::new(unsigned(tag.cut)).reset_to(0),
            resized: Reg::flag_if(tag.resized > 0),
            mask: Wire::new(position),
            short_mask: Reg::new(position),
            tlast: Reg::flag(),
            clamped: Reg::flag_if(config.max_cut() > 0 || config.max_cyclic_prefix > 0),
            error: WithEnable::new(Reg::flag().reset_to(false)),
            data: many(step.output.lanes, || Sample::of(&step.output).delay(1)),
        }
    }
}

impl Logic for Frame {
    #[hdl_gen]
    fn update(&mut self) {
        self.asked_cut.next = self.io.tag_in.val() >> 1;
        if self.is_resizable.val() {
            self.mask.next = self.short_mask.val();
        } else {
            self.mask.next = self.full.val();
        }
        self.valid.next = self.io.valid_in.val();
        if self.io.valid_in.val() {
            if self.last.val() {
                self.last.next = !self.full.val().any();
                self.position.next = 0;
                self.request.next = self.io.tag_in.val() >> 1;
                self.current_cut.next = self.asked_cut.val();
                self.short_mask.next = self.full.val() >> self.asked_cut.val();
            } else {
                self.last.next = (self.position.val() ^ 1) == self.mask.val();
                self.position.next = self.position.val() + 1;
            }
        }
        self.resized.next = self.last.val() && self.asked_cut.val() != self.current_cut.val();
        self.clamped.next = self.last.val() && self.io.tag_in.val().get_bit(0);
        self.tlast.next = self.io.last_in.val();

        // Outside the step's enable, so that a stall does not stretch the pulse.
        self.error.enable.next = true;
        self.error.next = self.io.tick.val()
            && self.valid.val()
            && ((self.tlast.val() ^ self.last.val()) || self.clamped.val());
        self.io.frame_error.next = self.error.val();

        self.io.valid_out.next = self.valid.val();
        self.io.last_out.next = self.last.val();
        self.io.position_out.next = self.position.val();
        self.io.tag_out.next =
            (self.request.val() << self.request_at.val()) | self.resized.val().to_bits();
        for i in 0_usize..self.data.len() {
            self.data[i].re.next = self.io.input[i].re.val();
            self.data[i].im.next = self.io.input[i].im.val();
            self.io.output[i].re.next = self.data[i].re.val();
            self.io.output[i].im.next = self.data[i].im.val();
        }
    }
}
