//! Dropping a word's lowest bits, and its highest.

use super::io::{Control, Io, Sample, bundle};
use crate::cells::{Adder, AdderOp};
use crate::config::{Config, Rounding};
use crate::plan::Step;
use crate::rtl::*;

/// One part without its lowest `drop` bits: a clock later, or at once if it is truncated.
#[derive(LogicBlock)]
pub struct Rounder {
    pub exact: In,
    pub rounded: Out,
    /// Bits that are dropped before the adder, and after it.
    before: Const<u32>,
    after: Const<u32>,
    offset: Const,
    carry_at: Const<u32>,
    adder: Maybe<Adder>,
}

impl Rounder {
    pub fn new(
        config: &Config,
        exact: Shape,
        rounded: Shape,
        drop: u32,
        rounding: Rounding,
    ) -> Self {
        // Just under a half, and one more if the result would be odd, sends ties to even.
        let (after, offset, carry_at) = match rounding {
            Rounding::Convergent => (drop, low_mask(drop - 1), drop),
            Rounding::HalfUp | Rounding::Truncate => (0, 0, drop - 1),
        };
        let sum = Shape {
            bits: rounded.bits + after,
            ..rounded
        };
        let adds = rounding != Rounding::Truncate && rounded.bits > 0;
        Self {
            exact: In::new(exact),
            rounded: Out::new(rounded),
            before: Const::new(drop - after),
            after: Const::new(after),
            offset: Const::new(offset),
            carry_at: Const::new(carry_at),
            adder: Maybe::when(adds, || Adder::new(config.target, AdderOp::Sum, sum)),
        }
    }
}

impl Logic for Rounder {
    #[hdl_gen]
    fn update(&mut self) {
        if self.adder.present.val() {
            self.adder.a.next = self.exact.val() >> self.before.val();
            self.adder.b.next = self.offset.val();
            self.adder.carry.next = self.exact.val().get_bit(self.carry_at.val());
            self.rounded.next = self.adder.q.val() >> self.after.val();
        } else {
            self.rounded.next = self.exact.val() >> self.before.val();
        }
    }
}

bundle! {
    struct RoundLane {
        re: Rounder,
        im: Rounder,
        flag: Delay<bool>,
    }
}

#[derive(LogicBlock)]
pub struct Round {
    label: Label,
    pub io: Io,
    lane: Vec<RoundLane>,
}

impl Round {
    pub fn new(config: &Config, step: &Step, drop: u32, rounding: Rounding) -> Self {
        let (from, to) = (Sample::of(&step.input), Sample::of(&step.output));
        let lane = || RoundLane {
            re: Rounder::new(config, from.re, to.re, drop, rounding),
            im: Rounder::new(config, from.im, to.im, drop, rounding),
            flag: Delay::flag_if(to.is_flagged, (rounding != Rounding::Truncate).into()),
        };
        Self {
            label: Label::module(
                "round",
                format!("Drops {drop} low bits; the rounding is {rounding}."),
            ),
            io: Io::new(config, step, Control::Passed),
            lane: many(step.output.lanes, lane),
        }
    }
}

impl Logic for Round {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.lane.len() {
            self.lane[i].re.exact.next = self.io.input[i].re.val();
            self.lane[i].im.exact.next = self.io.input[i].im.val();
            self.lane[i].flag.next = self.io.input[i].flag.val();
            self.io.output[i].re.next = self.lane[i].re.rounded.val();
            self.io.output[i].im.next = self.lane[i].im.rounded.val();
            self.io.output[i].flag.next = self.lane[i].flag.val();
        }
    }
}

/// One part clamped to fewer bits, two clocks later. `overflows` is a clock ahead of it.
#[derive(LogicBlock)]
struct Clamp {
    wide: In,
    overflows: OutReg<bool>,
    clamped: OutReg,
    sign_at: Const<u32>,
    kept_sign_at: Const<u32>,
    min: Const,
    max: Const,
    top: Wire,
    negative: Reg<bool>,
    low: Reg,
}

impl Clamp {
    fn new(wide: Shape, narrow: Shape) -> Self {
        Self {
            wide: In::new(wide),
            overflows: OutReg::flag(),
            clamped: OutReg::new(narrow),
            sign_at: Const::new(wide.bits - 1),
            kept_sign_at: Const::new(narrow.bits - 1),
            min: Const::new(narrow.min()),
            max: Const::new(narrow.max()),
            top: Wire::new(signed(wide.bits - narrow.bits + 1)),
            negative: Reg::flag(),
            low: Reg::new(narrow),
        }
    }
}

impl Logic for Clamp {
    #[hdl_gen]
    fn update(&mut self) {
        // A value fits if the bits to be lost all equal the sign that is kept.
        self.top.next = self.wide.val() >> self.kept_sign_at.val();
        self.overflows.next = self.top.val().any() && self.top.val() != -1;
        self.negative.next = self.wide.val().get_bit(self.sign_at.val());
        self.low.next = self.wide.val();
        if !self.overflows.val() {
            self.clamped.next = self.low.val();
        } else if self.negative.val() {
            self.clamped.next = self.min.val();
        } else {
            self.clamped.next = self.max.val();
        }
    }
}

bundle! {
    struct SaturateLane {
        re: Clamp,
        im: Clamp,
        saturated: Reg<bool>,
    }
}

#[derive(LogicBlock)]
pub struct Saturate {
    label: Label,
    pub io: Io,
    lane: Vec<SaturateLane>,
}

impl Saturate {
    pub fn new(config: &Config, step: &Step) -> Self {
        let clamp = || Clamp::new(step.input.part, step.output.part);
        let lane = || SaturateLane {
            re: clamp(),
            im: clamp(),
            saturated: Reg::flag(),
        };
        Self {
            label: Label::module(
                "saturate",
                "Clamps to the output's range, and flags where it did.",
            ),
            io: Io::new(config, step, Control::Passed),
            lane: many(step.output.lanes, lane),
        }
    }
}

impl Logic for Saturate {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.lane.len() {
            self.lane[i].re.wide.next = self.io.input[i].re.val();
            self.lane[i].im.wide.next = self.io.input[i].im.val();
            self.lane[i].saturated.next =
                self.lane[i].re.overflows.val() || self.lane[i].im.overflows.val();
            self.io.output[i].re.next = self.lane[i].re.clamped.val();
            self.io.output[i].im.next = self.lane[i].im.clamped.val();
            self.io.output[i].flag.next = self.lane[i].saturated.val();
        }
    }
}
