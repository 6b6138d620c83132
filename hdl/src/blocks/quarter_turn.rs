//! The rotation that needs no multiplier.

use super::io::{Condition, Control, Io, Sample, SampleDelay};
use crate::config::Config;
use crate::plan::Step;
use crate::rtl::*;

/// Makes `a + jb` into `b - ja`, with `!a` for `-a` and the flag for the missing one.
#[derive(LogicBlock)]
pub struct QuarterTurn {
    label: Label,
    pub io: Io,
    condition: Condition,
    turn: Delay<bool>,
    result: Vec<SampleDelay>,
}

impl QuarterTurn {
    pub fn new(config: &Config, step: &Step, mask: u32) -> Self {
        let purpose = "Multiplies some samples by -j. It only inverts the part to negate; the flag asks the\n\
                       next butterfly to add the missing one.";
        Self {
            label: Label::module("quarter_turn", purpose),
            io: Io::new(config, step, Control::Passed),
            condition: Condition::new(&step.input, mask),
            turn: Delay::flag(step.input.lead),
            result: many(step.output.lanes, || Sample::of(&step.output).delay(1)),
        }
    }
}

impl Logic for QuarterTurn {
    #[hdl_gen]
    fn update(&mut self) {
        self.turn.next = !(!self.io.position_in.val() & self.condition.beat_bits.val()).any();
        for i in 0_usize..self.result.len() {
            self.result[i].flag.next = self.condition.lane_meets[i].val() && self.turn.val();
            if self.condition.lane_meets[i].val() && self.turn.val() {
                self.result[i].re.next = self.io.input[i].im.val();
                self.result[i].im.next = !self.io.input[i].re.val();
            } else {
                self.result[i].re.next = self.io.input[i].re.val();
                self.result[i].im.next = self.io.input[i].im.val();
            }
            self.io.output[i].re.next = self.result[i].re.val();
            self.io.output[i].im.next = self.result[i].im.val();
            self.io.output[i].flag.next = self.result[i].flag.val();
        }
    }
}
