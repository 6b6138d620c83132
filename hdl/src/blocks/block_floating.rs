//! Block floating point: finding a frame's shift, and applying it.

use super::io::{Control, ControlDelay, Io, Sample, SampleDelay};
use crate::config::Config;
use crate::plan::{Kind, Step};
use crate::rtl::*;

/// Appends to the tag the shift that the frame needs so far, which is final with its last beat.
///
/// A part whose three highest bits are all set counts as one bit longer, so that rounding can never
/// carry it out of range.
#[derive(LogicBlock)]
pub struct Peak {
    label: Label,
    pub io: Io,
    /// Three bits below the first one that the output has no room for.
    lowest: Const<u32>,
    sign_at: Const<u32>,
    shift_at: Const<u32>,
    shifts: Vec<Const>,
    magnitudes: Vec<Reg>,
    excess_now: Wire,
    excess: Reg,
    valid: Delay<bool>,
    last: Delay<bool>,
    fresh: Reg<bool>,
    seen: Reg,
    shift: Reg,
    control: ControlDelay,
    data: SampleDelay,
}

impl Peak {
    pub fn new(config: &Config, step: &Step, fraction_bits: u32) -> Self {
        let (bits, lowest) = (
            step.input.part.bits,
            fraction_bits + config.output_width - 4,
        );
        let excess = unsigned(bits.saturating_sub(lowest + 3));
        let control = crate::plan::Stream {
            tag_bits: step.input.tag_bits,
            ..step.output
        };
        Self {
            label: Label::module(
                "peak",
                "Finds the shift at which a whole frame fits the output.",
            ),
            io: Io::new(config, step, Control::Aligned),
            lowest: Const::new(lowest),
            sign_at: Const::new(bits - 1),
            shift_at: Const::new(step.input.tag_bits),
            shifts: consts((1..=excess.bits).map(i128::from)),
            magnitudes: many(2, || Reg::new(unsigned(bits.saturating_sub(lowest + 1)))),
            excess_now: Wire::new(excess),
            excess: Reg::new(excess),
            valid: Delay::flag(2).reset_to(false),
            last: Delay::flag(2),
            fresh: Reg::flag().reset_to(true),
            seen: Reg::new(excess),
            shift: Reg::new(unsigned(step.output.tag_bits - step.input.tag_bits)),
            control: ControlDelay::new(&control, Kind::PEAK_LATENCY),
            data: Sample::of(&step.input).delay(Kind::PEAK_LATENCY),
        }
    }
}

impl Logic for Peak {
    #[hdl_gen]
    fn update(&mut self) {
        self.magnitudes[0].next = (self.io.input[0].re.val() >> self.lowest.val())
            ^ (self.io.input[0].re.val() >> self.sign_at.val());
        self.magnitudes[1].next = (self.io.input[0].im.val() >> self.lowest.val())
            ^ (self.io.input[0].im.val() >> self.sign_at.val());
        self.excess_now.next = 0;
        for i in 0_usize..2_usize {
            self.excess_now.next = self.excess_now.val()
                | (self.magnitudes[i].val() >> 3)
                | (self.magnitudes[i].val()
                    & (self.magnitudes[i].val() >> 1)
                    & (self.magnitudes[i].val() >> 2));
        }
        self.excess.next = self.excess_now.val();
        self.valid.next = self.io.valid_in.val();
        self.last.next = self.io.last_in.val();
        if self.valid.val() {
            self.fresh.next = self.last.val();
            if self.fresh.val() {
                self.seen.next = self.excess.val();
            } else {
                self.seen.next = self.seen.val() | self.excess.val();
            }
        }
        self.shift.next = 0;
        for i in 0_usize..self.shifts.len() {
            if self.seen.val().get_bit(i) {
                self.shift.next = self.shifts[i].val();
            }
        }

        self.control.valid.next = self.io.valid_in.val();
        self.control.last.next = self.io.last_in.val();
        self.control.position.next = self.io.position_in.val();
        self.control.tag.next = self.io.tag_in.val();
        self.data.re.next = self.io.input[0].re.val();
        self.data.im.next = self.io.input[0].im.val();
        self.io.valid_out.next = self.control.valid.val();
        self.io.last_out.next = self.control.last.val();
        self.io.position_out.next = self.control.position.val();
        self.io.tag_out.next = self.control.tag.val() | (self.shift.val() << self.shift_at.val());
        self.io.output[0].re.next = self.data.re.val();
        self.io.output[0].im.next = self.data.im.val();
    }
}

/// Shifts right by the tag. Two more bits, the first one lost and whether any other was set, let
/// the next step round as if it had them all.
#[derive(LogicBlock)]
pub struct Scale {
    label: Label,
    pub io: Io,
    shift: Delay,
    lost: Delay,
    doubled: Vec<Wire>,
    scaled: Vec<Reg>,
}

impl Scale {
    pub fn new(config: &Config, step: &Step) -> Self {
        let (shift, doubled) = (
            unsigned(step.input.tag_bits),
            signed(step.input.part.bits + 1),
        );
        Self {
            label: Label::module(
                "scale",
                "Shifts a frame by its own amount, keeping two bits to round by.",
            ),
            io: Io::new(config, step, Control::Passed),
            shift: Delay::new(shift, step.input.lead),
            lost: Delay::new(
                unsigned(doubled.bits.min(shift.max() as u32)),
                step.input.lead,
            ),
            doubled: many(2, || Wire::new(doubled)),
            scaled: many(2, || Reg::new(step.output.part)),
        }
    }
}

impl Logic for Scale {
    #[hdl_gen]
    fn update(&mut self) {
        self.shift.next = self.io.tag_in.val();
        self.lost.next = !(-1 << self.io.tag_in.val());
        self.doubled[0].next = self.io.input[0].re.val() << 1;
        self.doubled[1].next = self.io.input[0].im.val() << 1;
        for i in 0_usize..2_usize {
            self.scaled[i].next = ((self.doubled[i].val() >> self.shift.val()) << 1)
                | (self.doubled[i].val() & self.lost.val()).any().to_bits();
        }
        self.io.output[0].re.next = self.scaled[0].val();
        self.io.output[0].im.next = self.scaled[1].val();
    }
}
